import pytest
from cases_for_planning import SIX_ASSETS, write_case

import tideward

NAMES = ["<img src=x onerror=alert(1)></script>", "=1+1", "Mill Lane", "Quay", "Marsh", "Ferry"]


@pytest.fixture(scope="package")
def written(tmp_path_factory):
    """A small run's folder and results. Its first two assets have awkward names."""
    folder = tmp_path_factory.mktemp("report")
    assets = [
        (*asset, name, f'"LINESTRING ({651409.903 + 100 * index} 313177.27, {651500 + 100 * index} 313200)"')
        for index, (asset, name) in enumerate(zip(SIX_ASSETS, NAMES, strict=True))
    ]
    register = {"assets": {"file": "assets.csv", "crs": "EPSG:27700"}}
    changes = {"register": register, "budget": {"annual": 5500}, "currency": "GBP", "solver": {"gap": 0.1}}
    path = write_case(folder, assets, ",name,geometry", **changes)
    plans = ["do_nothing", "current_practice", "optimal"]
    return folder / "out", tideward.run(tideward.load_scenario(path), out=folder / "out", plans=plans)
