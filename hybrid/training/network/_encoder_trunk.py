"""The trainable twin of `acoustic/encoder/_encoder.py`."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from hybrid.acoustic._model_file import Arrays
from hybrid.acoustic.encoder._encoder import Encoder
from hybrid.acoustic.encoder._encoder_weights import HEAD_WIDTH, TAPS, layer_count, positions
from hybrid.audio._whisper_features import BANDS, slaney_filters, whisper_log
from hybrid.training._recipe import NetworkSettings
from hybrid.training.network._blocks import ResidualBlock, normalise

# Each layer learns at this share of the rate of the one above: what lies near the sound is
# the most general, and a few voices can only spoil it.
_RATE_DECAY = 0.8


class _Layer(nn.Module):
    def __init__(self, width: int) -> None:
        super().__init__()
        self.norm1, self.norm2 = nn.LayerNorm(width), nn.LayerNorm(width)
        self.attend, self.merge = nn.Linear(width, 3 * width), nn.Linear(width, width)
        self.expand, self.project = nn.Linear(width, 4 * width), nn.Linear(4 * width, width)

    def forward(self, state: Tensor, lengths: list[int]) -> Tensor:
        """`state` holds clips of these `lengths` end to end, and each attends only to itself."""
        clips = self.attend(self.norm1(state)).split(lengths)
        state = state + self.merge(torch.cat([_attention(clip) for clip in clips]))
        return state + self.project(functional.gelu(self.expand(self.norm2(state))))


class EncoderTrunk(nn.Module):
    twin = Encoder
    filters = staticmethod(slaney_filters)
    from_bands = staticmethod(whisper_log)

    def __init__(self, settings: NetworkSettings, start: Arrays) -> None:
        """`start` gives the width and depth."""
        super().__init__()
        width, depth = len(start["first.bias"]), layer_count(start)
        self.first, self.second = nn.Linear(TAPS * BANDS, width), nn.Linear(TAPS * width, width)
        self.layers = nn.ModuleList(_Layer(width) for _ in range(depth))
        self.norm = nn.LayerNorm(width)
        self.entry = nn.Linear(width, settings.width)
        self.blocks = nn.ModuleList(
            ResidualBlock(settings.width, settings.hidden) for _ in range(settings.blocks)
        )
        for frozen in (self.first, self.second, *self.layers[: settings.frozen_layers]):
            frozen.requires_grad_(False)
        self._encoder_rate = settings.encoder_rate

    def forward(self, features: Tensor, present: Tensor, gains: Tensor) -> Tensor:
        spoken = present[:, 0] > 0
        edges = torch.diff(functional.pad(present[:, 0], (1, 1))).nonzero().view(-1, 2).tolist()
        lengths = [end - start for start, end in edges]
        state = torch.cat([self._embed(features[2 * start : 2 * end]) for start, end in edges])
        for layer in self.layers:
            state = layer(state, lengths)
        entered = self.entry(self.norm(state))
        state = entered.new_zeros(len(present), entered.shape[1]).index_put((spoken,), entered)
        for block, gain in zip(self.blocks, gains.to(state.dtype), strict=True):
            state = state + block(state) * gain
        return normalise(state)

    def rate(self, parameter: str) -> float:
        """The share of the learning rate at which the parameter of this name learns."""
        part, number, *_ = parameter.split(".")
        if part == "layers":
            return self._encoder_rate * _RATE_DECAY ** (len(self.layers) - 1 - int(number))
        return 1.0 if part in ("entry", "blocks") else self._encoder_rate

    def _embed(self, features: Tensor) -> Tensor:
        state = functional.gelu(self.first(_side_by_side(features, 1)))
        state = functional.gelu(self.second(_side_by_side(state, 2)))
        return state + torch.from_numpy(positions(*state.shape))


def _side_by_side(rows: Tensor, step: int) -> Tensor:
    return functional.pad(rows, (0, 0, 1, 1)).unfold(0, TAPS, step).transpose(1, 2).flatten(1)


def _attention(clip: Tensor) -> Tensor:
    """From shape (frames, 3 × width), the queries, keys and values, to (frames, width)."""
    parts = clip.float().view(1, len(clip), 3, -1, HEAD_WIDTH).permute(2, 0, 3, 1, 4)
    # In bfloat16, torch compiles attention anew for each length, which takes longer than the rest.
    with torch.autocast("cpu", enabled=False):
        heads = functional.scaled_dot_product_attention(*parts)
    return heads[0].transpose(0, 1).flatten(1).to(clip.dtype)
