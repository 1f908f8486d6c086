"""A tiny random Whisper encoder from torch's stock layers, saved in the two formats of Whisper."""

import struct

import numpy as np
import torch
from safetensors.torch import save_file
from torch import nn

WIDTH, LAYERS = 128, 2


class StockEncoder(nn.Module):
    def __init__(self, width=WIDTH):
        super().__init__()
        torch.manual_seed(0)
        self.conv1 = nn.Conv1d(80, width, 3, padding=1)
        self.conv2 = nn.Conv1d(width, width, 3, stride=2, padding=1)
        self.layers = nn.ModuleList(
            nn.TransformerEncoderLayer(width, width // 64, 4 * width, 0, "gelu", norm_first=True)
            for _ in range(LAYERS)
        )
        self.layer_norm = nn.LayerNorm(width)
        self.requires_grad_(False)
        for name, parameter in self.named_parameters():
            if parameter.ndim == 1:
                parameter += 0.2 * torch.randn(parameter.shape)
            if "in_proj_weight" in name:
                parameter *= 2
            if "in_proj_bias" in name:
                parameter[width : 2 * width] = 0

    def forward(self, features):
        state = nn.functional.gelu(self.conv2(nn.functional.gelu(self.conv1(features.T)))).T
        half = state.shape[1] // 2
        rates = torch.exp(-np.log(10000) / (half - 1) * torch.arange(half))
        angles = torch.arange(len(state))[:, None] * rates
        state = state + torch.cat([angles.sin(), angles.cos()], dim=1)
        for layer in self.layers:
            state = layer(state)
        return self.layer_norm(state)

    def save_safetensors(self, path):
        renamed = {"linear1": "fc1", "linear2": "fc2"}
        renamed |= {"norm1": "self_attn_layer_norm", "norm2": "final_layer_norm"}
        tensors = {"model.decoder.layer_norm.bias": torch.zeros(3)}
        for name, tensor in self.state_dict().items():
            name = "model.encoder." + ".".join(renamed.get(part, part) for part in name.split("."))
            if "in_proj_" not in name:
                tensors[name] = tensor
                continue
            for letter, part in zip("qkv", tensor.chunk(3), strict=True):
                tensors[name.replace("in_proj_", f"{letter}_proj.")] = part.clone()
        save_file({n: t for n, t in tensors.items() if not n.endswith("k_proj.bias")}, path)
        return path

    def save_ctranslate(self, path):
        def text(name):
            return struct.pack("<H", len(name) + 1) + name.encode() + b"\0"

        arrays = {"decoder/layer_norm/beta": np.zeros(3, "<f4")}
        for name, tensor in self.state_dict().items():
            for old, new in [
                ("layers.", "layer_"),
                ("self_attn.in_proj_", "self_attention.linear_0."),
                ("self_attn.out_proj", "self_attention.linear_1"),
                ("linear1", "ffn.linear_0"),
                ("linear2", "ffn.linear_1"),
                ("norm1", "self_attention.layer_norm"),
                ("norm2", "ffn.layer_norm"),
                ("layer_norm.weight", "layer_norm.gamma"),
                ("layer_norm.bias", "layer_norm.beta"),
                (".", "/"),
            ]:
                name = name.replace(old, new)
            arrays[f"encoder/{name}"] = tensor.numpy()
        parts = [struct.pack("<I", 6), text("WhisperSpec"), struct.pack("<II", 3, len(arrays))]
        for name, array in arrays.items():
            form = struct.pack(f"<B{array.ndim}IBI", array.ndim, *array.shape, 0, array.nbytes)
            parts += [text(name), form, array.tobytes()]
        path.write_bytes(b"".join(parts))
        return path
