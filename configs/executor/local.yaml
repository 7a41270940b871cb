# Everything in this process.
_target_: semunseen.pipeline.local.LocalExecutor
