"""The frame of an HTML file that loads nothing, and runs no program but its own."""

from base64 import b64encode
from hashlib import sha256

from scriptnet import __version__

TAIL = "</body>\n</html>\n"


def head(title: str, style: str, program: str) -> str:
    """All that precedes the body's content. The caller puts `program` in a `script` element, unchanged."""
    digest = b64encode(sha256(program.encode()).digest()).decode()
    policy = f"default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'sha256-{digest}'"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="scriptnet {__version__}">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
"""
