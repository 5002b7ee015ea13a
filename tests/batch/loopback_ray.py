"""Ray's own command, kept on 127.0.0.1 and from calling any other host. Run it as a script."""

import os
from unittest.mock import patch

# Read on import, here and by every process of the node. See `scriptnet.batch.runners.cluster.start_local`.
os.environ["RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER"] = "0"

from ray.scripts.scripts import main

with (
    # `ray start --address` wants that setting on, and Ray would then look for this machine's outside address.
    patch("ray._private.ray_constants.ENABLE_RAY_CLUSTER", True),
    patch("ray._private.services.get_node_ip_address", return_value="127.0.0.1"),
    # This server asks the cloud providers' metadata addresses where it is.
    patch("ray._private.services.start_api_server", return_value=("", None)),
):
    main()
