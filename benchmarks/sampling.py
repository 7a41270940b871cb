"""Time the tree sampler against transformers' `generate`, each drawing a question's 61 samples.

    python -m benchmarks.sampling --squad DATA/dev-v2.0.json --nq DATA/NQ-open.dev.jsonl

Each side runs in a process of its own, so that its peak memory is its own.
"""

import argparse
import multiprocessing
import random
import resource
import statistics
import sys
import time
import timeit
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import islice

import yaml

from semunseen.config.loading import load_settings
from semunseen.generation.prompts import Prompts
from semunseen.io.datasets import NaturalQuestions, Squad
from semunseen.io.resources import bundled
from semunseen.models.hub import read_config
from semunseen.models.local.backend import TransformersBackend
from semunseen.records import Draw

TEMPERATURES = [0.1] + [1.0] * 60


def tree_sampler(preset):
    backend = TransformersBackend(**preset)

    def sample(prompts, temperatures):
        """Returns the samples' tokens, and the least number of token passes that could give them."""
        prefixes, tokens = set(), 0
        for start in range(0, len(prompts), backend.batch_size):
            batch = prompts[start : start + backend.batch_size]
            seeds = random.Random(start)
            draws = [Draw(prompt, heat, seeds.getrandbits(64)) for prompt in batch for heat in temperatures]
            for draw, drawn in zip(draws, backend.generate_batch(draws), strict=True):
                steps = tuple(zip(drawn.tokens, drawn.logprobs, strict=True))
                prefixes.update((draw.prompt, steps[:length]) for length in range(1, len(steps)))
                tokens += len(steps)
        return tokens, len(prefixes) + sum(map(backend.count_tokens, prompts))

    return sample


def generate_sampler(preset):
    """`generate` at its best: one call a question, the reference answer among its rows."""
    import torch
    import transformers

    transformers.logging.set_verbosity_error()
    transformers.logging.disable_progress_bar()
    tokenizer = transformers.AutoTokenizer.from_pretrained(preset["name"])
    causal = not transformers.AutoConfig.from_pretrained(preset["name"]).is_encoder_decoder
    kind = transformers.AutoModelForCausalLM if causal else transformers.AutoModelForSeq2SeqLM
    model = kind.from_pretrained(preset["name"], dtype=preset["dtype"])

    def sample_one(prompt, temperatures):
        inputs = tokenizer(prompt, return_tensors="pt")
        start = inputs.input_ids.shape[1] if causal else 1
        lengths = torch.zeros(len(temperatures), dtype=torch.long)
        ended = torch.zeros(len(temperatures), dtype=torch.bool)

        def stopped(ids, *_, **__):
            lengths.add_(~ended)
            ended.logical_or_(ids[:, -1] == tokenizer.eos_token_id)
            for stop in preset["stop"]:
                texts = tokenizer.batch_decode(ids[:, start:])
                ended.logical_or_(torch.tensor([stop in text.lstrip() for text in texts]))
            return ended

        output = model.generate(
            **inputs,
            do_sample=True,
            top_k=0,
            num_return_sequences=len(temperatures),
            max_new_tokens=preset["max_new_tokens"],
            logits_processor=[lambda _, logits: logits / torch.tensor(temperatures)[:, None]],
            stopping_criteria=[stopped],
            output_logits=True,
            return_dict_in_generate=True,
        )
        for logits, tokens in zip(output.logits, output.sequences[:, start:].T, strict=True):
            logits.log_softmax(dim=1).gather(1, tokens[:, None])
        return int(lengths.sum())

    def sample(prompts, temperatures):
        torch.manual_seed(0)
        with torch.inference_mode():
            return sum(sample_one(prompt, temperatures) for prompt in prompts), None

    return sample


def count_work():
    """Count the tokens that enter any model from now on, and the arithmetic of its weight matrices."""
    import torch

    work = Counter()

    def count(layer, inputs, output):
        # Tables of positions are embeddings too, but far smaller than a vocabulary.
        if isinstance(layer, torch.nn.Embedding) and layer.num_embeddings > 10_000:
            work["passes"] += inputs[0].numel()
        elif type(layer).__name__ in ("Linear", "Conv1D", "PackedLinear"):
            work["flops"] += 2 * inputs[0].numel() * output.shape[-1]

    torch.nn.modules.module.register_module_forward_hook(count)
    return work


def best_flops():
    """The rate of this machine's fastest float32 matrix product, on a large one."""
    import torch

    from semunseen.models.local.packing import PackedLinear

    rows, plain = torch.randn(512, 768), torch.nn.Linear(768, 3072)
    layers = [plain, PackedLinear(plain.weight, None)]
    with torch.inference_mode():
        seconds = min(min(timeit.repeat(partial(layer, rows), number=1, repeat=10)) for layer in layers)
    return 2 * 512 * 768 * 3072 / seconds


def measure(make_sampler, preset, prompts, options):
    import torch

    torch.backends.mkldnn.enabled = make_sampler is generate_sampler or not options.no_packing
    sample = make_sampler(preset | {"device": "cpu"})
    sample(["Question: Who wrote Emma?\nAnswer:"], [1.0])
    work, walls, cpus = count_work(), [], []
    for _ in range(options.repeats):
        work.clear()
        wall, cpu = time.perf_counter(), time.process_time()
        tokens, least = sample(prompts, TEMPERATURES)
        walls.append(time.perf_counter() - wall)
        cpus.append(time.process_time() - cpu)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2 ** (30 if sys.platform == "darwin" else 20)
    figures = {"walls": walls, "cpu": statistics.median(cpus), "peak": peak, "tokens": tokens, **work}
    if make_sampler is tree_sampler:
        # An encoder-decoder also runs its start token, once a prompt.
        starts = len(prompts) * read_config(preset["name"], None).get("is_encoder_decoder", False)
        figures |= {"least": least + starts, "floor": work["flops"] / best_flops()}
        figures["profile"] = profile(sample, prompts) if options.profile else None
    return figures


def profile(sample, prompts):
    import torch

    with torch.profiler.profile() as profiler:
        start = time.perf_counter()
        sample(prompts, TEMPERATURES)
        seconds = time.perf_counter() - start
    shares = Counter({op.key: op.self_cpu_time_total / 1e6 / seconds for op in profiler.key_averages()})
    shares["outside torch's operators"] = 1 - shares.total()
    return ", ".join(f"{name} {share:.0%}" for name, share in shares.most_common(8))


def report(title, count, theirs, ours):
    print(f"\n{title}, {count} questions; figures a question")
    print("           seconds (range)      CPU s  tokens a sample  token passes   GFLOP  peak GB")
    for name, side in (("generate", theirs), ("tree", ours)):
        walls = [wall / count for wall in side["walls"]]
        print(
            f"{name:9}{statistics.median(walls):6.2f} ({min(walls):5.2f}-{max(walls):5.2f})"
            f"{side['cpu'] / count:11.2f}{side['tokens'] / count / len(TEMPERATURES):17.1f}"
            f"{side['passes'] / count:14.0f}{side['flops'] / count / 1e9:8.0f}{side['peak']:9.2f}"
        )
    seconds = statistics.median(ours["walls"])
    print(
        f"speed-up: {statistics.median(theirs['walls']) / seconds:.1f}x in seconds, "
        f"{theirs['cpu'] / ours['cpu']:.1f}x in CPU time\n"
        f"limit: {ours['passes'] / ours['least']:.3f} passes for each prompt token and distinct prefix; "
        f"{seconds / ours['floor']:.2f}x the time of their weight products at this machine's best rate"
    )
    if ours["profile"]:
        print("profile:", ours["profile"])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--squad", help="SQuAD's official file; its passages are shown")
    parser.add_argument("--nq", help="NQ-open's official file")
    parser.add_argument("--models", nargs="+", default=["flan-t5", "gpt2"], choices=["flan-t5", "gpt2"])
    parser.add_argument("--questions", type=int, help="default: one batch of the preset")
    parser.add_argument("--repeats", type=int, default=2)
    parser.add_argument("--seed", type=int, default=0, help="picks the questions")
    parser.add_argument("--profile", action="store_true", help="profile one more run of the tree")
    parser.add_argument("--no-packing", action="store_true", help="run the tree on torch's plain layers")
    options = parser.parse_args()
    sources = {"SQuAD": (Squad, options.squad), "NQ": (NaturalQuestions, options.nq)}
    datasets = {name: list(kind(path=path).load()) for name, (kind, path) in sources.items() if path}
    if not datasets:
        parser.error("give --squad, --nq or both")
    for model in options.models:
        preset = yaml.safe_load(bundled("configs", "model", f"{model}.yaml").read_text())
        del preset["_target_"]
        count = options.questions or preset["batch_size"]
        for name, questions in datasets.items():
            drawn = random.Random(options.seed).sample(questions, len(questions))
            templates = Prompts(**load_settings({}).prompts.model_dump())
            shuffled = [templates.render(templates.answer, each.text, each.context) for each in drawn]
            # A few passages overflow flan-t5's 512 tokens, which `generate` would not notice.
            prompts = list(islice((prompt for prompt in shuffled if len(prompt) < 1600), count))
            sides = []
            for sampler in (generate_sampler, tree_sampler):
                with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                    sides.append(process.submit(measure, sampler, preset, prompts, options).result())
            report(f"{preset['name']} on {name}", count, *sides)


if __name__ == "__main__":
    main()
