"""One network with its optimisers: takes a training step, scores clips, and becomes a model."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, distributed
from torch.nn.utils import clip_grad_norm_

from hybrid._errors import HybridError
from hybrid.acoustic._model import AcousticModel
from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic._scores import FrameScores, Topology, log_softmax
from hybrid.audio._features import FRAME_SECONDS, Features, power_spectrum
from hybrid.audio._reading import Samples
from hybrid.spotting._alignment import transcript_graph
from hybrid.training._labels import Statistics
from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._batches import GAP, Example, Minibatch, pack
from hybrid.training.network._networks import TrainableNetwork
from hybrid.training.network._sequence_loss import sequence_loss

# Beside the sequence loss, cross-entropy keeps the outputs frame posteriors.
_CROSS_ENTROPY_BESIDE_MMI = 0.25
_WEIGHT_DECAY = 0.06
_LABEL_SMOOTHING = 0.02


class Learner:
    def __init__(
        self, settings: NetworkSettings, topologies: Mapping[str, Topology], start: Arrays
    ) -> None:
        self.settings = settings
        self.network = TrainableNetwork(settings, topologies, start)
        self.statistics: dict[str, Statistics] = {}
        self.subsampling = self.network.trunk.twin.subsampling
        self.batch_frames = round(settings.batch_seconds / FRAME_SECONDS / self.subsampling)
        # The encoder attends clip by clip, so each of its batches would be compiled anew.
        compiles = settings.compile and settings.kind != "encoder"
        self._forward = torch.compile(self.network, dynamic=False) if compiles else None
        # bfloat16 is five times as fast on CPUs that have it, and far slower on the others.
        self._half = torch.cpu._is_avx512_bf16_supported()
        # Muon orthogonalises its updates in bfloat16, so it too needs such a CPU. It is for
        # matrices that start from nothing.
        self._optimisers = _optimisers(self.network, self._half and settings.kind != "encoder")

    def step(self, examples: Sequence[Example], rate: float, mmi: float) -> dict[str, float]:
        """Learn from one batch, with the sequence loss at the weight `mmi`. Returns its sums."""
        batch = pack([e.features for e in examples], self.subsampling, self.batch_frames)
        logits = self._logits(batch, training=True)
        gradient = np.zeros(logits.shape, np.float32)
        sums = {"frames": 0.0, "cross-entropy": 0.0, "MMI": 0.0}
        for example, span in zip(examples, batch.spans, strict=True):
            place = span, self.network.columns[example.language]
            gradient[place] = self._gradient(logits.detach().numpy()[place], example, mmi, sums)
        logits.backward(torch.from_numpy(gradient / self.batch_frames))
        if distributed.is_initialized():
            self._average_gradients()
        if not clip_grad_norm_(self.network.parameters(), 1.0).isfinite():
            raise HybridError("training has diverged: lower the recipe's learning_rate")
        for optimiser in self._optimisers:
            for group in optimiser.param_groups:
                group["lr"] = rate * group.get("share", 1.0)
            optimiser.step()
            optimiser.zero_grad()
        return sums

    def features(self, samples: Samples) -> Features:
        trunk = self.network.trunk
        return trunk.from_bands(power_spectrum(samples) @ trunk.filters())

    def scores(self, clips: Iterable[Samples], language: str) -> Iterator[FrameScores]:
        """Scores of clean clips, for re-alignment."""
        statistics = self.statistics[language]
        for group in self._groups(map(self.features, clips)):
            batch = pack(group, self.subsampling, self.batch_frames)
            with torch.no_grad():
                logits = self._logits(batch, training=False).numpy()
            for span in batch.spans:
                posteriors = log_softmax(logits[span, self.network.columns[language]])
                likelihoods = (posteriors - statistics.log_priors) * np.float32(self.settings.scale)
                seconds = FRAME_SECONDS * self.subsampling
                yield FrameScores(likelihoods, posteriors, statistics.topology, seconds)

    def model(self, language: str) -> AcousticModel:
        statistics = self.statistics[language]
        weights = self.network.export(language)
        return AcousticModel(
            language,
            statistics.topology,
            self.network.trunk.twin({**weights, "log_priors": statistics.log_priors}),
            self.settings.decoding_scale or self.settings.scale,
            {"phone_bigram": statistics.phone_bigram},
        )

    def state(self) -> dict[str, Any]:
        optimisers = [optimiser.state_dict() for optimiser in self._optimisers]
        return {"network": self.network.state_dict(), "optimisers": optimisers}

    def restore(self, state: Mapping[str, Any]) -> None:
        self.network.load_state_dict(state["network"])
        # A checkpoint from another kind of CPU has other optimisers, which then start afresh.
        if len(state["optimisers"]) == len(self._optimisers):
            for optimiser, stored in zip(self._optimisers, state["optimisers"], strict=True):
                optimiser.load_state_dict(stored)

    def _logits(self, batch: Minibatch, *, training: bool) -> Tensor:
        self.network.train(training)
        features, present = torch.from_numpy(batch.features), torch.from_numpy(batch.present)
        usual = len(present) == self.batch_frames
        forward = self._forward if self._forward is not None and usual else self.network
        with torch.autocast("cpu", torch.bfloat16, enabled=self._half):
            return forward(features, present, self.network.gains(present, batch.spans))

    def _gradient(
        self, logits: Features, example: Example, mmi: float, sums: dict[str, float]
    ) -> Features:
        statistics, scale = self.statistics[example.language], self.settings.scale
        posteriors = log_softmax(logits)
        labelled = np.arange(len(logits)), example.states
        sums["frames"] += len(logits)
        sums["cross-entropy"] -= float(posteriors[labelled].sum())
        gradient = np.exp(posteriors)
        gradient -= _LABEL_SMOOTHING * np.exp(statistics.log_priors)
        gradient[labelled] -= 1 - _LABEL_SMOOTHING
        if not mmi:
            return gradient
        gradient *= _CROSS_ENTROPY_BESIDE_MMI
        graph = transcript_graph(statistics.topology, example.transcript)
        likelihoods = (posteriors - statistics.log_priors) * scale
        if result := sequence_loss(likelihoods, graph, statistics.transitions):
            sums["MMI"] += result[0]
            # Its rows sum to 0, so the gradient passes through the softmax unchanged.
            gradient += mmi * result[1]
        return gradient

    def _average_gradients(self) -> None:
        gradients = [p.grad for p in self.network.parameters() if p.grad is not None]
        flat = torch.cat([gradient.flatten() for gradient in gradients])
        distributed.all_reduce(flat)
        flat /= distributed.get_world_size()
        for gradient, mean in zip(
            gradients, flat.split([g.numel() for g in gradients]), strict=True
        ):
            gradient.copy_(mean.view(gradient.shape))

    def _groups(self, clips: Iterable[Features]) -> Iterator[list[Features]]:
        group: list[Features] = []
        room = self.batch_frames
        for clip in clips:
            needed = len(clip) // self.subsampling + 1 + GAP
            if group and needed > room:
                yield group
                group, room = [], self.batch_frames
            group.append(clip)
            room -= needed
        yield group


def _optimisers(network: TrainableNetwork, with_muon: bool) -> list[torch.optim.Optimizer]:
    matrices: list[Tensor] = []
    by_share: dict[float, list[Tensor]] = {}
    for name, parameter in network.named_parameters():
        if (
            with_muon
            and name.startswith("trunk.")
            and name.endswith(".weight")
            and parameter.ndim == 2
        ):
            matrices.append(parameter)
        else:
            by_share.setdefault(network.rate(name), []).append(parameter)
    groups = [{"params": parameters, "share": share} for share, parameters in by_share.items()]
    adam = torch.optim.AdamW(groups, betas=(0.9, 0.98), weight_decay=0.01, fused=True)
    if not matrices:
        return [adam]
    return [
        adam,
        torch.optim.Muon(matrices, weight_decay=_WEIGHT_DECAY, adjust_lr_fn="match_rms_adamw"),
    ]
