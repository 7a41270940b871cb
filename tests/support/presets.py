from omegaconf import OmegaConf

from semunseen.io.resources import bundled
from semunseen.plugins.building import build


def preset(group, option, /, **keys):
    """The object that `group=option` makes, with some of its keys changed."""
    config = OmegaConf.to_container(OmegaConf.load(bundled("configs", group, f"{option}.yaml")))
    # These are read by the run, and are no arguments of the class.
    config = {key: value for key, value in config.items() if key not in ("context", "suggests")}
    return build(group, config | keys).instance
