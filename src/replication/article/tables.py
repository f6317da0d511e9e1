"""The tables that belong to no topic: the verdicts and the ledger."""

from replication.article.ledger import Ledger
from replication.common.claim import of_the_original
from replication.common.tables import tabular
from replication.common.text import latex


def verdicts(entries: Ledger) -> str:
    """A row for each claim of the original."""
    rows = [
        (rf"\claimref{{{e['id']}}}", latex(e["claim"]), e["section"], rf"\badge{{{e['verdict']}}}")
        for e in of_the_original(entries)
    ]
    return tabular("llll", ["", "Claim of the original", "Its section", "Verdict"], rows)


def details(entries: Ledger) -> str:
    r"""A \ledgerentry a claim, which paper/preamble.tex lays out."""
    fields = ("section", "verdict", "published", "measured", "rule")
    return "".join(
        rf"\ledgerentry{{{entry['id']}}}"
        + f"\n  {{{latex(entry['claim'])}{' (our question)' * entry.get('ours', False)}}}"
        + "".join(f"\n  {{{latex(entry[field])}}}" for field in fields)
        + f"\n  {{{latex(', '.join(entry['data']))}}}\n"
        for entry in entries
    )
