# Everything in this process.
_target_: semunseen.pipeline.local.LocalExecutor
batch_size: null # questions that go through the steps together; null is 64, or 16 a thread
