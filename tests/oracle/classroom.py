"""A class of submissions, made from the texts in styles/."""

import json
import re
import shutil
from pathlib import Path

TOOLS = {".c": "cc", ".cpp": "c++", ".rs": "rustc", ".java": "javac", ".js": "node"}


def _files(page):
    parts = re.split(
        r"^=== (.*)\n", Path(__file__).with_name("styles").joinpath(page).read_text("utf-8"), flags=re.M
    )
    return dict(zip(parts[1::2], parts[2::2], strict=True))


FILES = _files("python.txt") | _files("built.txt")
STYLES = list(dict.fromkeys(name.split("/")[0] for name in FILES))
PYTHON_STYLES = [style for style in STYLES if Path(style).suffix not in TOOLS]


def can_run(style):
    return bool(shutil.which(TOOLS.get(Path(style).suffix, "sh")))


def hand_in(style, is_right, folder=Path(), student=""):
    """Writes the submission, and returns its name."""
    prefix = f"{'right' if is_right else 'wrong'}{student}_"
    for name, text in FILES.items():
        if name.split("/")[0] == style:
            text = re.sub("«(.*?)¦(.*?)»", r"\1" if is_right else r"\2", text)
            if name.endswith(".ipynb"):
                cells = [
                    {"cell_type": "code", "source": cell.splitlines(True)} for cell in text.split("---\n")
                ]
                text = json.dumps({"cells": [{"cell_type": "markdown", "source": ["# Week 1"]}, *cells]})
            path = folder / (prefix + name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
    return prefix + style
