"""The trainable twins of `acoustic/_networks.py`, with one output layer for each language."""

from collections.abc import Mapping

import torch
from torch import Tensor, nn
from torch.nn import functional

from hybrid.acoustic import _networks as runtime
from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic._scores import Topology
from hybrid.audio._features import BANDS, CEPSTRA, cepstra, normalised_log
from hybrid.training._recipe import NetworkSettings

_FILTER_TAPS = 5
_BLOCK_DROP_CHANCE = 0.04
# A language's own part of the output layer learns this much more slowly than the shared part.
_OWN_OUTPUT_GAIN = 0.4
_GERMAN_NEIGHBOURS = {
    "en": "AA=a: AH=a AO=O AW=aU AX=@ AY=aI EH=E IH=I IY=i: OY=OY UH=U UW=u: EY=e: OW=o: B=b D=d "
    "F=f G=g HH=h K=k L=l M=m N=n NG=N P=p S=s SH=S T=t V=v Y=j Z=z ZH=Z",
}


class PerceptronTrunk(nn.Module):
    twin = runtime.Perceptron
    from_bands = staticmethod(cepstra)
    input_mean: Tensor
    input_deviation: Tensor

    def __init__(self, settings: NetworkSettings) -> None:
        super().__init__()
        inputs = CEPSTRA + 1
        self.register_buffer("input_mean", torch.zeros(inputs))
        self.register_buffer("input_deviation", torch.ones(inputs))
        self.first = nn.Linear(inputs * (2 * self.twin.context + 1), settings.hidden)
        self.second = nn.Linear(settings.hidden, settings.width)

    def forward(self, features: Tensor, present: Tensor, gains: Tensor) -> Tensor:
        context = self.twin.context
        standard = (features - self.input_mean) / self.input_deviation * present
        stacked = functional.pad(standard, (0, 0, context, context)).unfold(0, 2 * context + 1, 1)
        return self.second(self.first(stacked.flatten(1)).tanh()).tanh()


class _Convolution(nn.Module):
    """Its weight has the shape (out, time, frequency, in), as the model file stores it."""

    def __init__(self, inputs: int, outputs: int, size: int, time_step: int) -> None:
        super().__init__()
        deviation = (size * size * inputs) ** -0.5
        self.weight = nn.Parameter(torch.randn(outputs, size, size, inputs) * deviation)
        self.bias = nn.Parameter(torch.zeros(outputs))
        self._stride, self._padding = (time_step, 2), size // 2

    def forward(self, image: Tensor) -> Tensor:
        weight = self.weight.permute(0, 3, 1, 2)
        planes = image[None].permute(0, 3, 1, 2)
        result = functional.conv2d(planes, weight, self.bias, self._stride, self._padding)
        return result.permute(0, 2, 3, 1).squeeze(0).relu()


class _Block(nn.Module):
    def __init__(self, width: int, hidden: int) -> None:
        super().__init__()
        self.filter = nn.Parameter(torch.randn(_FILTER_TAPS, width) * 0.35)
        self.expand = nn.Linear(width, hidden)
        self.project = nn.Linear(hidden, width)

    def forward(self, state: Tensor) -> Tensor:
        # Shifted copies, since the backward pass of torch's depthwise convolution is very slow.
        reach = len(self.filter) // 2
        padded, taps = functional.pad(state, (0, 0, reach, reach)), self.filter.to(state.dtype)
        mixed = padded[: len(state)] * taps[0]
        for shift in range(1, len(taps)):
            mixed = mixed.addcmul(padded[shift : shift + len(state)], taps[shift])
        return self.project(self.expand(_normalise(mixed)).relu())


class ResidualTrunk(nn.Module):
    twin = runtime.Residual
    from_bands = staticmethod(normalised_log)

    def __init__(self, settings: NetworkSettings) -> None:
        super().__init__()
        self.first = _Convolution(1, 32, 5, time_step=2)
        self.second = _Convolution(32, 64, 3, time_step=1)
        self.entry = nn.Linear(64 * BANDS // 4, settings.width)
        self.blocks = nn.ModuleList(
            _Block(settings.width, settings.hidden) for _ in range(settings.blocks)
        )

    def forward(self, features: Tensor, present: Tensor, gains: Tensor) -> Tensor:
        """`gains`, shape (blocks, frames, 1), weight each block's output; 0 in the gaps."""
        image = self.first(features[:, :, None] * self.twin.input_scale)
        present, gains = present.to(image.dtype), gains.to(image.dtype)
        state = self.entry(self.second(image * present[:, :, None]).flatten(1)) * present
        for block, gain in zip(self.blocks, gains, strict=True):
            state = state + block(state) * gain
        return _normalise(state)


def _normalise(rows: Tensor) -> Tensor:
    mean_square = rows.float().square().mean(dim=1, keepdim=True)
    return rows * (mean_square + runtime.NORM_EPSILON).rsqrt().to(rows.dtype)


TRUNKS: dict[str, type[PerceptronTrunk | ResidualTrunk]] = {
    "perceptron": PerceptronTrunk,
    "residual": ResidualTrunk,
}


class Network(nn.Module):
    """A trunk for all languages. Like phones of two languages share most of their outputs.

    So the many English speakers train the German outputs too.
    """

    def __init__(self, settings: NetworkSettings, topologies: Mapping[str, Topology]) -> None:
        super().__init__()
        self.trunk = TRUNKS[settings.kind](settings)
        units: dict[tuple[str, int], int] = {}
        shared_rows: list[int] = []
        self.columns: dict[str, slice] = {}
        for language, topology in topologies.items():
            self.columns[language] = slice(
                len(shared_rows), len(shared_rows) + topology.state_count
            )
            neighbours = dict(p.split("=") for p in _GERMAN_NEIGHBOURS.get(language, "").split())
            for phone, states in zip(topology.phones, topology.allophones, strict=True):
                for position in range(len(states)):
                    unit = (neighbours.get(phone, phone), position)
                    shared_rows.append(units.setdefault(unit, len(units)))
        self._shared_rows = torch.tensor(shared_rows)
        self._blocks = settings.blocks
        self.shared_output = nn.Parameter(torch.zeros(len(units), settings.width))
        self.own_output = nn.Parameter(torch.zeros(len(shared_rows), settings.width))
        self.output_bias = nn.Parameter(torch.zeros(len(shared_rows)))

    def forward(self, features: Tensor, present: Tensor, gains: Tensor) -> Tensor:
        """The logits of all languages side by side; `columns` says where each one is."""
        hidden = self.trunk(features, present, gains)
        return functional.linear(hidden, self._output_weight(), self.output_bias).float()

    def gains(self, present: Tensor, spans: list[slice]) -> Tensor:
        """Block gains for a batch. In training, each clip skips a few blocks at random."""
        gains = present.repeat(self._blocks, 1, 1)
        if self.training:
            for span in spans:
                used = torch.rand(self._blocks, 1, 1) > _BLOCK_DROP_CHANCE
                gains[:, span] = used / (1 - _BLOCK_DROP_CHANCE)
        return gains

    def export(self, language: str) -> dict[str, Tensor]:
        columns = self.columns[language]
        output = {
            "output.weight": self._output_weight()[columns],
            "output.bias": self.output_bias[columns],
        }
        return {k: v.detach().clone() for k, v in {**self.trunk.state_dict(), **output}.items()}

    @torch.no_grad()
    def load(self, weights: Arrays, language: str | None) -> None:
        """Take a stored model's trunk, and its output layer as that of `language`."""
        self.trunk.load_state_dict({n: torch.tensor(weights[n]) for n in self.trunk.state_dict()})
        if language is not None:
            columns = self.columns[language]
            self.shared_output[self._shared_rows[columns]] = torch.tensor(weights["output.weight"])
            self.output_bias[columns] = torch.tensor(weights["output.bias"])

    def _output_weight(self) -> Tensor:
        return self.shared_output[self._shared_rows] + _OWN_OUTPUT_GAIN * self.own_output
