"""Turn a checkpoint of `transformers` into a layout, and tensors under torchaudio's names."""

import re
from typing import Any

import torch

from breathline.errors import InputError
from breathline.features.encoders import folders, networks
from breathline.features.encoders.layout import Layout
from breathline.features.encoders.tensors import Tensors, fitted_to, read_published

_MODEL_TYPES = {"wav2vec2": ("wav2vec2", "hubert", "wavlm"), "whisper": ("whisper",)}

# The only values that are built here. An absent key has that value too.
_FIXED = {
    "hidden_act": "gelu",
    "feat_extract_activation": "gelu",
    "activation_function": "gelu",
    "adapter_attn_dim": None,
    "conv_pos_batch_norm": False,
    "quantization_config": None,
}
_WHISPER_INPUT = {"n_fft": 400, "hop_length": 160, "sampling_rate": 16000}
_NO_DROPOUT = dict.fromkeys(
    [
        *("encoder_projection_dropout", "encoder_attention_dropout", "encoder_ff_interm_dropout"),
        *("encoder_dropout", "encoder_layer_drop"),
    ],
    0.0,
)

# Applied in order. A task's head puts the family's name before the encoder's tensors.
_WAV2VEC2_NAMES = [
    (r"^(wav2vec2|hubert|wavlm)\.", ""),
    (r"^encoder\.", "encoder.transformer."),
    (r"^feature_projection\.", "encoder.feature_projection."),
]
_WHISPER_NAMES = [
    (r"^model\.", ""),
    (r"^encoder\.conv", "conv"),
    (r"^encoder\.embed_positions\.weight", "positions"),
    (r"^encoder\.", "encoder.transformer."),
    (r"\.self_attn_layer_norm\.", ".layer_norm."),
    (r"\.self_attn\.", ".attention."),
    (r"\.fc1\.", ".feed_forward.intermediate_dense."),
    (r"\.fc2\.", ".feed_forward.output_dense."),
]


def read_checkpoint(find: folders.Find, where: object, extractor: str) -> tuple[Layout, Tensors]:
    """The settings are checked before the weights are asked for, which may be a long download."""
    config = folders.read_settings(folders.config_file(find, where))
    _require_supported(config, where, extractor)
    _, preprocessing = folders.preprocessing(find)
    try:
        if extractor == "whisper":
            _require_values(preprocessing, _WHISPER_INPUT, where)
            layout = _whisper_layout(config)
        else:
            layout = _wav2vec2_layout(config, preprocessing)
        network = networks.outline(layout)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, RuntimeError, AssertionError) as error:
        cause = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise InputError(
            f"The {folders.CONFIG} of {where} describes no encoder ({cause}). Get it again."
        ) from None
    tensors: Tensors = {}
    for file in folders.weight_files(find, where):
        tensors |= read_published(file)
    refusal = f"The weights of {where} do not fit its {folders.CONFIG}: {{cause}}. Get both again."
    return layout, fitted_to(network, _converted(tensors, layout), refusal)


def _require_supported(config: dict[str, Any], where: object, extractor: str) -> None:
    kind = config.get("model_type")
    if kind not in _MODEL_TYPES[extractor]:
        other = next((name for name, kinds in _MODEL_TYPES.items() if kind in kinds), None)
        advice = (
            f"Set `extractor: {other}`."
            if other
            else "Choose a wav2vec2, HuBERT or WavLM model, or Whisper with `extractor: whisper`."
        )
        raise InputError(
            f"{where} has the architecture {kind!r}, which is not supported by the extractor "
            f"{extractor}. {advice}"
        )
    _require_values(config, _FIXED, where)


def _require_values(settings: dict[str, Any], values: dict[str, Any], where: object) -> None:
    for key, value in values.items():
        if settings.get(key, value) != value:
            raise InputError(
                f"{where} has `{key}: {settings[key]}`, which is not supported. "
                "Choose a model of the usual base or large layout."
            )


def _wav2vec2_layout(config: dict[str, Any], preprocessing: dict[str, Any]) -> Layout:
    blocks = zip(config["conv_dim"], config["conv_kernel"], config["conv_stride"], strict=True)
    norm_first = config.get("do_stable_layer_norm", False)
    sizes = _NO_DROPOUT | {
        "extractor_mode": f"{config.get('feat_extract_norm', 'group')}_norm",
        "extractor_conv_layer_config": list(blocks),
        "extractor_conv_bias": config.get("conv_bias", False),
        "encoder_embed_dim": config["hidden_size"],
        "encoder_pos_conv_kernel": config.get("num_conv_pos_embeddings", 128),
        "encoder_pos_conv_groups": config.get("num_conv_pos_embedding_groups", 16),
        "encoder_num_layers": config["num_hidden_layers"],
        "encoder_num_heads": config["num_attention_heads"],
        "encoder_ff_interm_features": config["intermediate_size"],
        "encoder_layer_norm_first": norm_first,
        "aux_num_out": None,
    }
    is_wavlm = config["model_type"] == "wavlm"
    if is_wavlm:
        sizes["encoder_num_buckets"] = config.get("num_buckets", 320)
        sizes["encoder_max_distance"] = config.get("max_bucket_distance", 800)
    return Layout(
        "wavlm" if is_wavlm else "wav2vec2",
        sizes,
        rate_hz=int(preprocessing.get("sampling_rate", 16000)),
        standardised=bool(preprocessing.get("do_normalize", True)),
        norm_eps=float(config.get("layer_norm_eps", 1e-5)),
        projection_norm=config["model_type"] != "hubert"
        or config.get("feat_proj_layer_norm", True),
        final_norm=norm_first,
    )


def _whisper_layout(config: dict[str, Any]) -> Layout:
    """Its transformer layers are those of a large wav2vec2, whose other parts are left out."""
    sizes = _NO_DROPOUT | {
        "extractor_mode": "layer_norm",
        "extractor_conv_layer_config": [(1, 1, 1)],
        "extractor_conv_bias": False,
        "encoder_embed_dim": config["d_model"],
        "encoder_pos_conv_kernel": 1,
        "encoder_pos_conv_groups": 1,
        "encoder_num_layers": config["encoder_layers"],
        "encoder_num_heads": config["encoder_attention_heads"],
        "encoder_ff_interm_features": config["encoder_ffn_dim"],
        "encoder_layer_norm_first": True,
        "aux_num_out": None,
    }
    bands, positions = config["num_mel_bins"], config["max_source_positions"]
    return Layout("whisper", sizes, final_norm=True, bands=bands, positions=positions)


def _converted(tensors: Tensors, layout: Layout) -> Tensors:
    for pattern, new in _WHISPER_NAMES if layout.family == "whisper" else _WAV2VEC2_NAMES:
        tensors = {re.sub(pattern, new, name): value for name, value in tensors.items()}
    for layer in range(layout.depth):
        attention = f"encoder.transformer.layers.{layer}.attention"
        if layout.family == "whisper":  # its keys have no bias
            tensors[f"{attention}.k_proj.bias"] = torch.zeros(layout.width)
        elif layout.family == "wavlm":
            tensors |= _joined_projections(tensors, attention)
    return tensors


def _joined_projections(tensors: Tensors, attention: str) -> Tensors:
    """torchaudio's WavLM keeps queries, keys and values in one matrix."""
    joined = {}
    for part in ("weight", "bias"):
        names = [f"{attention}.{which}_proj.{part}" for which in ("q", "k", "v", "out")]
        if all(name in tensors for name in names):
            *inward, outward = (tensors[name] for name in names)
            joined[f"{attention}.attention.in_proj_{part}"] = torch.cat(inward)
            joined[f"{attention}.attention.out_proj.{part}"] = outward
    return joined
