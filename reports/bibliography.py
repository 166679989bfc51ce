"""The works that reports cite, by the name used in the text."""

WORKS = {
    "Cochran 1977": "Cochran WG. 1977. Sampling techniques. 3rd edition. Wiley, New York.",
    "NEFSC 2011": (
        "NEFSC (Northeast Fisheries Science Center). 2011. 51st Northeast Regional Stock Assessment Workshop "
        "assessment report."
    ),
}
