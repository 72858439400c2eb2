"""Small random checkpoints as `transformers` writes them, and its features as the reference."""

import numpy as np
import torch

from breathline import Signal, plugins
from breathline.features.extract import extract_whole, options_of

LARGE = {"feat_extract_norm": "layer", "do_stable_layer_norm": True, "conv_bias": True}


def small_model(kind="Wav2Vec2Model", seed=0, **changes):
    import transformers

    sizes = {"hidden_size": 32, "num_hidden_layers": 3, "num_attention_heads": 2}
    sizes |= {"intermediate_size": 48, "conv_dim": [24] * 7, "num_conv_pos_embedding_groups": 4}
    if kind.startswith("Whisper"):
        sizes = {"d_model": 32, "encoder_layers": 3, "decoder_layers": 1}
        sizes |= {f"{side}_attention_heads": 2 for side in ("encoder", "decoder")}
        sizes |= {f"{side}_ffn_dim": 48 for side in ("encoder", "decoder")}
    network = getattr(transformers, kind)
    torch.manual_seed(seed)
    model = network(network.config_class(**sizes | changes)).eval().requires_grad_(False)
    for parameter in model.parameters():  # norms and biases start as ones and zeros, which hide
        parameter += 0.1 * torch.randn_like(parameter)
    return model


def reference(model, samples):
    """(frames, layers, width), with the usual preprocessing of the model's family."""
    import transformers

    if model.config.model_type == "whisper":
        prepare = transformers.WhisperFeatureExtractor(model.config.num_mel_bins)
        network, count = model.get_encoder(), -(-len(samples) // 320)
    else:
        prepare, network, count = transformers.Wav2Vec2FeatureExtractor(), model.base_model, None
    given = prepare(samples, sampling_rate=16000, return_tensors="pt")[model.main_input_name]
    with torch.no_grad():
        result = network(given, output_hidden_states=True)
    layers = [*result.hidden_states[1:-1], result.last_hidden_state]
    return torch.stack(layers, 2)[0, :count].numpy()


def store(folder, **settings):
    settings, weights = {"extractor": "wav2vec2", **settings}, folder / "weights.safetensors"
    plugins.load("extractor", settings["extractor"]).write_weights(options_of(settings), weights)
    return weights


def features(audio, folder, **settings):
    """The weights are stored in `folder` once."""
    weights = folder / "weights.safetensors"
    weights = weights if weights.exists() else store(folder, **settings)
    return extract_whole(audio, {"extractor": "wav2vec2", **settings}, weights)


def noise(seconds, seed=0):
    """It swells and fades, at the level of read speech."""
    rng, count = np.random.default_rng(seed), round(16000 * seconds)
    samples = rng.standard_normal(count) * (1.1 + np.sin(np.arange(count) / 900))
    return Signal((0.06 * samples / samples.std()).astype(np.float32), 16000)


def cosines(ours, theirs):
    """The mean over frames, for each layer."""
    pair = (torch.tensor(np.asarray(x, np.float32)) for x in (ours, theirs))
    return torch.cosine_similarity(*pair, dim=2).mean(0).numpy()
