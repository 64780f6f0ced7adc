"""Has pandas write each log of transitions in the forms that people use. Prints their texts."""
import json
import sys

import numpy as np
import pandas as pd


def forms(rows):
    log = pd.DataFrame(rows, columns=["from", "action", "to", "reward"])
    states = list(dict.fromkeys([*log["from"], *log["to"]]))
    edges = log.groupby(["from", "to"]).size()
    shares = log.groupby("from")["to"].value_counts(normalize=True)
    square = pd.crosstab(log["from"], log["to"]).reindex(index=states, columns=states, fill_value=0)
    rates = square / 4
    generator = rates - np.diag(rates.sum(axis=1))
    choices = log.groupby(["from", "action", "to"]).agg(count=("reward", "size"), reward=("reward", "mean"))
    margin = "Total" if "All" in states else "All"
    texts = {
        "chain log": log[["from", "to"]].to_csv(),
        "chain log with tabs": log[["to", "from"]].to_csv(sep="\t", index=False),
        "chain counts": edges.rename("count").to_csv(),
        "chain thousands": (edges * 700).map("{:,}".format).rename("n").to_csv(),
        "chain shares": shares.to_csv(),
        "chain percent": (shares * 100).rename("percent").to_csv(sep=";", decimal=","),
        "chain crosstab": pd.crosstab(log["from"], log["to"]).to_csv(),
        "chain normalised crosstab": pd.crosstab(log["from"], log["to"], normalize="index").to_csv(),
        "chain square": square.to_csv(),
        "chain square, melted": square.stack().rename("value").to_csv(),
        "chain turned": square.T.to_csv(),
        "mdp log": log.to_csv(index=False),
        "mdp counts": choices.to_csv(),
        "ctmc generator": generator.to_csv(),
        "ctmc rates": (edges / 4).rename("rate").reset_index().query("`from` != to").to_csv(),
    }
    if not any(" " in state for state in states):
        texts["chain square, printed"] = square.to_string()
    if margin not in states:
        with_margins = pd.crosstab(log["from"], log["to"], margins=True, margins_name=margin)
        texts["chain crosstab with margins"] = with_margins.to_csv()
        texts["chain margins, melted"] = with_margins.stack().rename("count").to_csv()
    return texts


json.dump([forms(rows) for rows in json.load(sys.stdin)], sys.stdout)
