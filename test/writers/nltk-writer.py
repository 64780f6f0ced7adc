"""Has NLTK write each grammar in its forms. A symbol is ["n", name] or ["t", text]."""
import json
import sys

from nltk import CFG, PCFG, Nonterminal, ProbabilisticProduction, Production, induce_pcfg


def symbols_of(right):
    return [Nonterminal(text) if kind == "n" else text for kind, text in right]


def listed(grammar):
    return "\n".join(str(production) for production in grammar.productions())


def reread(grammar):
    """Alternatives on one line, if NLTK itself reads that back as the same grammar."""
    lefts = dict.fromkeys(production.lhs() for production in grammar.productions())
    sides = lambda left: [str(p)[len(f"{left} -> "):] for p in grammar.productions(lhs=left)]
    text = "\n".join(f"{left} -> " + " | ".join(sides(left)) for left in lefts)
    try:
        again = type(grammar).fromstring(text)
    except ValueError:
        return None
    return text if again.productions() == grammar.productions() else None


def forms_of(rules):
    plain = [Production(Nonterminal(rule["left"]), symbols_of(rule["right"])) for rule in rules]
    start = plain[0].lhs()
    weighted = PCFG(start, [ProbabilisticProduction(p.lhs(), p.rhs(), prob=r["count"] / r["total"]) for p, r in zip(plain, rules)])
    induced = induce_pcfg(start, [p for p, r in zip(plain, rules) for _ in range(r["count"])])
    uniform = CFG(start, plain)
    return {
        "PCFG, printed": str(weighted),
        "PCFG, its productions": listed(weighted),
        "PCFG, induced": str(induced),
        "PCFG, as fromstring reads it": reread(weighted),
        "CFG, printed": str(uniform),
        "CFG, its productions": listed(uniform),
        "CFG, as fromstring reads it": reread(uniform),
    }


json.dump([forms_of(rules) for rules in json.load(sys.stdin)], sys.stdout)
