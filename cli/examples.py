"""The examples in `--help`. The tests run them in a clone."""

FIRST_EXAMPLES = [
    "wca-certify data/petersen.g6 --no-wca",
    "wca-certify data/petersen.g6 --wca-first",
    "wca-certify data/petersen.g6 --property hypohamiltonian",
    "wca-certify count data/dodecahedron.g6",
    "nauty-geng -c 7 | wca-certify filter",
]
EXAMPLES = {
    "decide": [
        "wca-certify data/petersen.g6",
        "wca-certify data/tutte.g6 --no-wca --certificate tutte.proof",
        "wca-certify data/dodecahedron.g6 --wca-first --depth 0",
        "wca-certify data/petersen.g6 --path --from 0 --forbid 0 1",
        "wca-certify data/tietze.g6 --each without-vertex",
    ],
    "count": [
        "wca-certify count data/dodecahedron.g6",
        "wca-certify count data/petersen.g6 --path --list --limit 3",
        "wca-certify count data/catalogues/cubic-2099.g6 --path --histogram",
    ],
    "closure": [
        "wca-certify closure data/watkins.g6",
        "wca-certify closure data/petersen.g6 --explain --certificate petersen.steps",
        "wca-certify closure data/dodecahedron.g6 --depth 1 --save twelve.closure",
    ],
    "cover": [
        "wca-certify cover data/dodecahedron.g6 --depth 1",
        "wca-certify cover data/dodecahedron.g6 --exclusions twelve.closure",
    ],
    "audit": ["wca-certify audit data/dodecahedron.g6"],
    "check": [
        "wca-certify check data/tutte.g6 tutte.proof",
        "wca-certify check data/tutte.g6 tutte.proof --bundle appendix",
        "wca-certify check data/tutte.g6 tutte.proof --lean theorem",
    ],
    "filter": [
        "nauty-geng -c 7 | wca-certify filter",
        "wca-certify filter data/catalogues/cubic-2099.g6 --property platypus",
        "wca-certify filter data/catalogues/cubic-2099.g6 --path --cycles :200",
        "wca-certify filter data/petersen.g6 --undecided --depth 0 --every-anchor",
    ],
    "iso": ["wca-certify iso data/petersen.g6 data/petersen-plus-edge.g6 --subgraph"],
    "convert": ["wca-certify convert data/petersen.g6 --to edgelist"],
    "generate": ["wca-certify generate flower 7", "wca-certify generate regular 3 20 --count 5"],
    "study": [
        "wca-certify study table --order 14",
        "wca-certify study snarks --order 44",
        "wca-certify study failures --order 8",
    ],
    "compile": ["wca-certify compile"],
}
