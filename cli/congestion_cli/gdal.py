"""GDAL, set up so that no file can make it reach the network or another file."""

import importlib
import os
from typing import Any

from .messages import Refusal

SETTINGS = {"GDAL_HTTP_PROXY": "refused://", "GDAL_HTTPS_PROXY": "refused://",
            "GDAL_PAM_ENABLED": "NO", "SPATIALITE_LOAD": "NO", "OGR_ODS_HEADERS": "DISABLE",
            "OGR_ODS_FIELD_TYPES": "STRING"}


def osgeo(name: str) -> Any:
    """One of its modules, which come without types."""
    os.environ["PROJ_NETWORK"] = "OFF"
    try:
        gdal, module = (importlib.import_module(f"osgeo.{part}") for part in ("gdal", name))
    except ImportError as error:
        raise Refusal("this format needs GDAL's Python bindings, which are not installed "
                      "(Debian's python3-gdal)") from error
    if not module.GetUseExceptions():
        module.UseExceptions()
        gdal.PushErrorHandler("CPLQuietErrorHandler")
    for option, value in SETTINGS.items():
        gdal.SetConfigOption(option, value)
    return module
