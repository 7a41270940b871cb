# Any causal or encoder-decoder model: model=hf model.name=ID_OR_FOLDER.
# Needs: memory for the model
# Costs: free
_target_: semunseen.models.local.backend.TransformersBackend
name: ???  # a hub id or a folder
revision: null  # a branch, tag or commit; null is the newest
device: auto  # auto, cpu, cuda, cuda:1 or mps
dtype: auto  # auto (by the device), published, float32, bfloat16 or float16
max_new_tokens: 64
stop: []  # strings that end an answer
top_k: null  # null samples from the model's whole distribution
top_p: null
batch_size: 2  # questions sampled together
memory_gb: null  # beside the weights; null is 2, or most of what a CUDA device has free
