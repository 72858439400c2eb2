"""List every problem in a corpus, with its row. Exit with 1 if there is one."""

import argparse


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("manifest", help="a CSV, TSV or xlsx manifest; or a folder, with --layout")
    parser.add_argument("--layout", help="the known layout that the folder has")
    parser.add_argument("--belt-channel", help="for rows that name none")
    parser.add_argument("--belt-rate", type=float, help="in Hz, for rows and files that state none")
    parser.add_argument("--code-page", help="of files that are not Unicode, such as cp1251")


def run(args: argparse.Namespace) -> int:
    from breathline.corpora.check import check_corpus

    source = (
        {"layout": args.layout, "path": args.manifest}
        if args.layout
        else {"manifest": args.manifest}
    )
    shared = {key: getattr(args, key) for key in ("belt_channel", "belt_rate", "code_page")}
    found = check_corpus(source | shared)
    for kind, lines in (("warning", found.warnings), ("problem", found.problems)):
        for line in lines:
            print(f"{kind}: {line}")
    print(
        f"{found.recordings} recordings of {found.speakers} speakers, {found.minutes:.1f} min: "
        f"{len(found.problems)} problem(s), {len(found.warnings)} warning(s)"
    )
    return 1 if found.problems else 0
