"""What each training technique gains: a small network is trained with all, then without each.

Runs are short and keep their flat-start labels, so only the differences matter. Trained models
stay in the cache folder, and a second call only measures.
"""

import argparse
from dataclasses import replace

from _common import print_table
from _phones import phone_report

from hybrid._cache import cache_folder
from hybrid._files import bundled
from hybrid.training._recipe import Recipe, read_recipe
from hybrid.training._train import train

FOLDER = cache_folder() / "techniques"
TEST_SETS = ("de/kerstin-dev", "de/commonvoice-dev")


def variants(hours: float) -> dict[str, Recipe]:
    shipped = read_recipe(bundled("models", "de-en.toml"))
    small = replace(shipped.network, width=192, hidden=384, blocks=6, batch_seconds=40)
    full = replace(shipped, network=replace(small, hours=hours, realign_at=(), decoding_scale=None))

    def without_changes(*kinds: str) -> Recipe:
        kept = tuple(kind for kind in small.augment if kind not in kinds)
        return replace(full, network=replace(full.network, augment=kept))

    def with_sources(wanted) -> Recipe:
        return replace(full, sources=tuple(filter(wanted, full.sources)))

    return {
        "all": full,
        "no sequence loss": replace(full, network=replace(full.network, sequence_weight=0.0)),
        "no voice change": without_changes("voice"),
        "no English": with_sources(lambda source: source.language == "de"),
        "no espeak-ng": with_sources(lambda source: not source.synthesise),
        "no noise, echo, microphone": without_changes("noise", "echo", "microphone"),
    }


def trained(name: str, recipe: Recipe):
    path = FOLDER / f"{name}, {recipe.network.hours:g} hours.model"
    if not path.exists():
        train(replace(recipe, outputs={"de": path}), FOLDER)
    return path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--hours", type=float, default=8, help="of audio that each run hears")
    rows = []
    for name, recipe in variants(parser.parse_args().hours).items():
        model = trained(name, recipe)
        rates = [phone_report(model, test)["phones"]["error_rate"] for test in TEST_SETS]
        rows.append((name, *(f"{rate:.1%}" for rate in rates)))
    print_table(("Techniques", *TEST_SETS), rows)


if __name__ == "__main__":
    main()
