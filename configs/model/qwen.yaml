# Qwen3-4B-Instruct-2507, a model of the paper.
# Needs: a GPU; 8 GB of weights
# Costs: GPU time
_target_: semunseen.models.local.backend.TransformersBackend
name: Qwen/Qwen3-4B-Instruct-2507  # a hub id or a folder
revision: null  # a branch, tag or commit; null is the newest
device: auto  # auto, cpu, cuda, cuda:1 or mps
dtype: bfloat16  # auto (by the device), published, float32, bfloat16 or float16
max_new_tokens: 64
stop: []  # strings that end an answer
top_k: null  # null samples from the model's whole distribution
top_p: null
batch_size: 4  # questions sampled together
memory_gb: null  # beside the weights; null is 2, or most of what a CUDA device has free
