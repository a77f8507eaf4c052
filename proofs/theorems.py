"""Every `Algorithm` that a file `proofs/*_claims.py` declares."""

from importlib import import_module
from pathlib import Path

from proofs.claims import Algorithm

_FIRST = ("marriage_claims", "admissions_claims")  # the report follows the numbers of the theorems
_FILES = dict.fromkeys([*_FIRST, *sorted(path.stem for path in Path(__file__).parent.glob("*_claims.py"))])

ALGORITHMS = {
    declared.name: declared
    for file in _FILES
    for declared in vars(import_module(f"proofs.{file}")).values()
    if isinstance(declared, Algorithm)
}
