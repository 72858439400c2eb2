# manifest -> prepare -> features -> train (per fold) -> predict -> fuse -> score -> tables, figures
#
# config.yaml runs as it is. Lay your own settings over it with --configfile.
from snakemake.utils import min_version

min_version("9.27")


report: "rules/report.rst"


include: "rules/common.smk"
include: "rules/corpora.smk"
include: "rules/features.smk"
include: "rules/training.smk"
include: "rules/fusion.smk"
include: "rules/tables.smk"
include: "rules/starter.smk"
include: "rules/analyze.smk"


rule default:
    """The cross-corpus table and its figures."""
    default_target: True
    input:
        targets(["cross_db"]),


rule all:
    """Every table and figure."""
    input:
        targets(plan.config.all),


# Each table in the config is a target by its name, which also draws its figures.
for table_name in plan.config.tables:

    rule:
        name:
            table_name
        input:
            targets([table_name]),
