SCORES = paths.scores("{table}", "{train}", "{system}", "{test}")
FIGURE = paths.figure("{table}", "{figure}", "{format}")
TRACKS = paths.tracks("{corpus}", "{shard}")


rule measure_shard:
    """Find the speech in a shard, and read its belts in their own unit, for tables of measures."""
    input:
        inputs("measure"),
    output:
        tracks=TRACKS,
    log:
        paths.log(TRACKS),
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("measure"),
        job=job("measure"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule score:
    """Score one system on one corpus, recording by recording."""
    input:
        inputs("score"),
    output:
        scores=SCORES,
    log:
        paths.log(SCORES),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("score"),
        job=job("score"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule table:
    """Summarise the scores."""
    input:
        inputs("table"),
    output:
        table=report(paths.table("{table}"), category="{table}", labels={"result": "table"}),
    log:
        paths.log(paths.table("{table}")),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("table"),
        job=job("table"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule table_of_breaths:
    """List every breath behind a table of measures."""
    input:
        inputs("breaths"),
    output:
        table=paths.breaths("{table}"),
    log:
        paths.log(paths.breaths("{table}")),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("breaths"),
        job=job("breaths"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule figure:
    """Draw one of a table's figures."""
    input:
        inputs("figure"),
    output:
        figure=report(FIGURE, category="{table}", labels={"result": "{figure}.{format}"}),
    log:
        paths.log(FIGURE),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("figure"),
        job=job("figure"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule table_pages:
    """List a table's recordings, worst first, and build the player for some."""
    input:
        inputs("pages"),
    output:
        index=paths.pages("{table}"),
        recordings=directory(paths.recording_pages("{table}")),
    log:
        paths.log(paths.pages("{table}")),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("pages"),
        job=job("pages"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"


rule methods_text:
    """Write out how a table was made, with references, versions, settings and the user's code."""
    input:
        inputs("methods"),
    output:
        [
            report(paths.methods("{table}", name), category="{table}", labels={"result": name})
            for name in paths.METHODS
        ],
    log:
        paths.log(paths.methods("{table}")),
    localrule: True
    conda:
        "../envs/breathline.yaml"
    params:
        run=command("methods"),
        job=job("methods"),
    shell:
        "{params.run} --job {params.job:q} --log {log:q}"
