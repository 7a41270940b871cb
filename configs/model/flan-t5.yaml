# flan-t5-base, a small model that follows instructions, and runs on any CPU.
# Needs: a CPU; a 1 GB download
# Costs: free
_target_: semunseen.models.local.backend.TransformersBackend
name: google/flan-t5-base  # a hub id or a folder
revision: null  # a branch, tag or commit; null is the newest
device: auto  # auto, cpu, cuda, cuda:1 or mps
dtype: float32  # auto (by the device), published, float32, bfloat16 or float16
max_new_tokens: 32
stop: []  # strings that end an answer
top_k: null  # null samples from the model's whole distribution
top_p: null
batch_size: 8  # questions sampled together
memory_gb: null  # beside the weights; null is 2, or most of what a CUDA device has free
