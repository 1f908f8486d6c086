"""The trainable twins of `acoustic/_networks.py`, with one output layer for each language."""

from collections.abc import Mapping

import torch
from torch import Tensor, nn
from torch.nn import functional

from hybrid.acoustic import _networks as runtime
from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic._scores import Topology
from hybrid.acoustic.encoder._encoder_weights import dequantised, quantised
from hybrid.audio._features import BANDS, CEPSTRA, cepstra, mel_filters, normalised_log
from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._blocks import ResidualBlock, normalise
from hybrid.training.network._encoder_trunk import EncoderTrunk

_BLOCK_DROP_CHANCE = 0.04
# A language's own part of the output layer learns this much more slowly than the shared part.
_OWN_OUTPUT_GAIN = 0.4
_GERMAN_NEIGHBOURS = {
    "en": "AA=a: AH=a AO=O AW=aU AX=@ AY=aI EH=E IH=I IY=i: OY=OY UH=U UW=u: EY=e: OW=o: B=b D=d "
    "F=f G=g HH=h K=k L=l M=m N=n NG=N P=p S=s SH=S T=t V=v Y=j Z=z ZH=Z",
}


class PerceptronTrunk(nn.Module):
    twin = runtime.Perceptron
    filters = staticmethod(mel_filters)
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


class ResidualTrunk(nn.Module):
    twin = runtime.Residual
    filters = staticmethod(mel_filters)
    from_bands = staticmethod(normalised_log)

    def __init__(self, settings: NetworkSettings) -> None:
        super().__init__()
        self.first = _Convolution(1, 32, 5, time_step=2)
        self.second = _Convolution(32, 64, 3, time_step=1)
        self.entry = nn.Linear(64 * BANDS // 4, settings.width)
        self.blocks = nn.ModuleList(
            ResidualBlock(settings.width, settings.hidden) for _ in range(settings.blocks)
        )

    def forward(self, features: Tensor, present: Tensor, gains: Tensor) -> Tensor:
        """`gains`, shape (blocks, frames, 1), weight each block's output; 0 in the gaps."""
        image = self.first(features[:, :, None] * self.twin.input_scale)
        present, gains = present.to(image.dtype), gains.to(image.dtype)
        state = self.entry(self.second(image * present[:, :, None]).flatten(1)) * present
        for block, gain in zip(self.blocks, gains, strict=True):
            state = state + block(state) * gain
        return normalise(state)


Trunk = PerceptronTrunk | ResidualTrunk | EncoderTrunk


def _trunk(settings: NetworkSettings, start: Arrays) -> Trunk:
    if settings.kind == "encoder":
        return EncoderTrunk(settings, start)
    return ResidualTrunk(settings) if settings.kind == "residual" else PerceptronTrunk(settings)


class TrainableNetwork(nn.Module):
    """A trunk for all languages. Like phones of two languages share most of their outputs.

    So the many English speakers train the German outputs too.
    """

    def __init__(
        self, settings: NetworkSettings, topologies: Mapping[str, Topology], start: Arrays
    ) -> None:
        super().__init__()
        self.trunk = _trunk(settings, start)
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

    def rate(self, parameter: str) -> float:
        """The share of the learning rate at which the parameter of this name learns."""
        if isinstance(self.trunk, EncoderTrunk) and parameter.startswith("trunk."):
            return self.trunk.rate(parameter.removeprefix("trunk."))
        return 1.0

    def export(self, language: str) -> Arrays:
        """The weights for one language, in the form that a model holds."""
        columns = self.columns[language]
        output = {
            "output.weight": self._output_weight()[columns],
            "output.bias": self.output_bias[columns],
        }
        tensors = {**self.trunk.state_dict(), **output}
        weights = {name: tensor.detach().clone().numpy() for name, tensor in tensors.items()}
        return quantised(weights) if isinstance(self.trunk, EncoderTrunk) else weights

    @torch.no_grad()
    def load(self, weights: Arrays, language: str | None) -> None:
        """Take a stored model's trunk, and its output layer as that of `language`."""
        if isinstance(self.trunk, EncoderTrunk):
            weights = dequantised(weights)
        # Whisper's own weights have no head, which then stays as it was drawn.
        own = self.trunk.state_dict()
        self.trunk.load_state_dict(own | {n: torch.tensor(weights[n]) for n in own if n in weights})
        if language is not None:
            columns = self.columns[language]
            self.shared_output[self._shared_rows[columns]] = torch.tensor(weights["output.weight"])
            self.output_bias[columns] = torch.tensor(weights["output.bias"])

    def _output_weight(self) -> Tensor:
        return self.shared_output[self._shared_rows] + _OWN_OUTPUT_GAIN * self.own_output
