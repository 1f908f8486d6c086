"""The residual block, which is the body of the residual network and the head of the encoder."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from hybrid.acoustic._networks import NORM_EPSILON

_FILTER_TAPS = 5


class ResidualBlock(nn.Module):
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
        return self.project(self.expand(normalise(mixed)).relu())


def normalise(rows: Tensor) -> Tensor:
    mean_square = rows.float().square().mean(dim=1, keepdim=True)
    return rows * (mean_square + NORM_EPSILON).rsqrt().to(rows.dtype)
