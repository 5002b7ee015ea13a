"""Photographs and clip art without text, from Debian's packages."""

import io
import logging
import tarfile
from fnmatch import fnmatch
from pathlib import Path

from PIL import Image

from scriptnet.errors import ScriptnetError
from scriptnet.synthesis.fonts.gathering import ProgramError, download, run
from scriptnet.synthesis.settings import Section

_MAX_SIDE = 1400
log = logging.getLogger(__name__)


class PicturePackage(Section):
    """A Debian package, and patterns for the paths in it that are taken and left."""

    package: str
    version: str
    take: tuple[str, ...]
    leave: tuple[str, ...] = ()


def gather_pictures(source: PicturePackage, assets: Path) -> list[Image.Image]:
    """Grey with alpha. The package is downloaded, not installed, and kept beside the fonts' packages."""
    folder = assets / "downloads"
    folder.mkdir(parents=True, exist_ok=True)
    log.info("taking pictures from Debian's %s", source.package)
    try:
        archive = download(
            {"registry": "debian", "package": source.package, "version": source.version}, folder
        )
        data = run("dpkg-deb", "--fsys-tarfile", archive)
    except (ProgramError, FileNotFoundError) as error:
        raise ScriptnetError(f"cannot fetch {source.package}, which needs apt-get: {error}") from error
    pictures = []
    with tarfile.open(fileobj=io.BytesIO(data)) as tar:
        for member in sorted(tar, key=lambda member: member.name):
            taken, left = (any(fnmatch(member.name, p) for p in some) for some in (source.take, source.leave))
            if member.isfile() and taken and not left and (content := tar.extractfile(member)):
                try:
                    picture = Image.open(content)
                except OSError as error:
                    raise ScriptnetError(f"{source.package}: {member.name} is not a picture") from error
                picture.draft("L", (_MAX_SIDE, _MAX_SIDE))
                grey = picture.convert("RGBA").convert("LA")
                grey.thumbnail((_MAX_SIDE, _MAX_SIDE))
                pictures.append(grey)
    return pictures
