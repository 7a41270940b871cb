"""llama.cpp's server as a side of the sampling benchmark, on the same weights and the same prompt tokens."""

import json
import os
import re
import shlex
import shutil
import socket
import statistics
import subprocess
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

from semunseen.models.local.codec import Codec

FOLDER = Path(__file__).resolve().parents[1] / ".benchmark"
LOG = FOLDER / "llama-server.log"
# The fastest of those tried, which docs/performance.md lists.
FLAGS = "--kv-unified --ctx-size 8192 --flash-attn on -ctk f32 -ctv f32 --device none --cache-ram 0"
INSTALL = """llama.cpp's sides need its server, and two Python packages:

    micromamba create -y -p .benchmark/llama.cpp -c conda-forge 'llama.cpp=9222=cpu*'
    .venv/bin/pip install gguf==0.19.0 psutil

--llama-server names a build of your own. To go without: --sides tree generate generate-cached"""


def find_server(given):
    path = os.pathsep.join([str(FOLDER / "llama.cpp" / "bin"), os.environ.get("PATH", "")])
    program = shutil.which(given or "llama-server", path=path)
    if not (program and find_spec("gguf") and find_spec("psutil")):
        raise SystemExit(INSTALL)
    return program


def write_gguf(model, tokenizer, kind):
    """SmolLM2 in llama.cpp's format. conda-forge's package lacks the script that converts models."""
    import gguf

    file, config = FOLDER / f"smollm-{kind}.gguf", model.config
    FOLDER.mkdir(exist_ok=True)
    writer = gguf.GGUFWriter(file, "llama")
    writer.add_block_count(config.num_hidden_layers)
    writer.add_context_length(config.max_position_embeddings)
    writer.add_embedding_length(config.hidden_size)
    writer.add_feed_forward_length(config.intermediate_size)
    writer.add_head_count(config.num_attention_heads)
    writer.add_head_count_kv(config.num_key_value_heads)
    writer.add_rope_freq_base(config.rope_parameters["rope_theta"])
    writer.add_layer_norm_rms_eps(config.rms_norm_eps)
    writer.add_tokenizer_model("gpt2")
    writer.add_tokenizer_pre("smollm")
    ids, special = range(config.vocab_size), tokenizer.added_tokens_decoder
    writer.add_token_list(tokenizer.convert_ids_to_tokens(ids))
    writer.add_token_types([gguf.TokenType.CONTROL if i in special else gguf.TokenType.NORMAL for i in ids])
    merges = json.loads(tokenizer.backend_tokenizer.to_str())["model"]["merges"]
    writer.add_token_merges([" ".join(pair) for pair in merges])
    writer.add_bos_token_id(config.bos_token_id)
    writer.add_eos_token_id(config.eos_token_id)
    names = gguf.get_tensor_name_map(gguf.MODEL_ARCH.LLAMA, config.num_hidden_layers)
    for key, parameter in model.named_parameters():
        weight = parameter.detach()
        if key.endswith(("q_proj.weight", "k_proj.weight")):
            # llama.cpp rotates neighbouring features, where transformers pairs a head's two halves.
            weight = weight.unflatten(0, (-1, 2, config.head_dim // 2)).transpose(1, 2).flatten(0, 2)
        stored = gguf.GGMLQuantizationType[kind.upper() if weight.ndim == 2 else "F32"]
        data = gguf.quantize(weight.numpy(), stored)
        writer.add_tensor(names.get_name(key, try_suffixes=[".weight"]), data, raw_dtype=stored)
    writer.write_header_to_file()
    writer.write_kv_data_to_file()
    writer.write_tensors_to_file()
    writer.close()
    return file


@contextmanager
def serving(command):
    """Start a server. Yields its process, and a function that posts to it."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    opener = build_opener(ProxyHandler({}))

    def ask(path, body=None):
        data = body and json.dumps(body).encode()
        request = Request(f"http://127.0.0.1:{port}/{path}", data, {"Content-Type": "application/json"})
        with opener.open(request, timeout=1800) as response:
            return json.load(response)

    command = [*command, "--host", "127.0.0.1", "--port", str(port), "--offline"]
    with LOG.open("w") as log, subprocess.Popen(command, stdout=log, stderr=log) as server:
        try:
            while True:
                try:
                    ask("health")
                    break
                except OSError:
                    if server.poll() is not None:
                        raise SystemExit(f"llama-server did not start. {LOG} says why.") from None
                    time.sleep(0.2)
            yield server, ask
        finally:
            server.terminate()


def complete(ask, tokens, temperatures, limit, logprobs):
    """One question's replies. Those of one temperature are one request, whose slots share the prompt."""

    def request(temperature, count):
        body = {"prompt": tokens, "n_cmpl": count, "n_predict": limit, "n_probs": int(logprobs)}
        # With no other sampler in the chain, nothing truncates the distribution.
        replies = ask("completion", body | {"samplers": ["temperature"], "temperature": temperature})
        return replies if isinstance(replies, list) else [replies]

    counts = Counter(temperatures)
    with ThreadPoolExecutor(len(counts)) as threads:
        return [reply for replies in threads.map(request, counts, counts.values()) for reply in replies]


def disagreement(ask, model, tokens):
    """The largest gap between the server's log-probabilities and transformers', along its likeliest reply."""
    import torch

    steps = complete(ask, tokens, [0.0], 8, logprobs=True)[0]["completion_probabilities"]
    reply = [step["id"] for step in steps]
    with torch.inference_mode():
        logits = model(torch.tensor([tokens + reply[:-1]]), logits_to_keep=len(reply)).logits[0]
    rows = zip(logits.log_softmax(dim=1), steps, strict=True)
    return max(abs(float(row[step["id"]]) - step["logprob"]) for row, step in rows)


def measure(kind, preset, prompts, temperatures, options):
    import psutil
    import torch
    import transformers

    transformers.logging.disable_progress_bar()
    model = transformers.AutoModelForCausalLM.from_pretrained(preset["name"], dtype="float32")
    tokenizer = transformers.AutoTokenizer.from_pretrained(preset["name"])
    encode, limit = Codec(tokenizer, encoder_decoder=False).encode, preset["max_new_tokens"]
    command = [options.llama_server, "--model", write_gguf(model, tokenizer, kind)]
    command += ["--threads", str(torch.get_num_threads()), "--parallel", str(len(temperatures))]
    with serving(command + shlex.split(options.llama_flags)) as (server, ask):
        complete(ask, encode("Who wrote Emma?"), [1.0], limit, options.llama_logprobs)
        process, walls, cpus = psutil.Process(server.pid), [], []
        for _ in range(options.repeats):
            wall, cpu = time.perf_counter(), sum(process.cpu_times()[:2])
            tokens = sum(
                reply["tokens_predicted"]
                for prompt in prompts
                for reply in complete(ask, encode(prompt), temperatures, limit, options.llama_logprobs)
            )
            walls.append(time.perf_counter() - wall)
            cpus.append(sum(process.cpu_times()[:2]) - cpu)
        gap = disagreement(ask, model, encode(prompts[0]))
    # A build for any x86 processor is far slower than one for this processor, so say which this is.
    built_for = " ".join(re.findall(r"(\w+) = 1 \|", LOG.read_text())) or "not in its log"
    remark = f"log-probabilities within {gap:.1g} of transformers'; built with: {built_for}"
    return {"walls": walls, "cpu": statistics.median(cpus), "tokens": tokens, "remark": remark}
