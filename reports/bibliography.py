"""The works that reports cite, by the name used in the text."""

WORKS = {
    "Cochran 1977": "Cochran WG. 1977. Sampling techniques. 3rd edition. Wiley, New York.",
    "Helser and Mayo 1994": "Helser TE, Mayo RK. 1994. Northeast Fisheries Science Center Reference Document 94-01.",
    "Perry and Smith 1994": (
        "Perry RI, Smith SJ. 1994. Identifying habitat associations of marine fishes using survey data: an "
        "application to the Northwest Atlantic. Canadian Journal of Fisheries and Aquatic Sciences 51: 589–602."
    ),
    "Schnute 1985": (
        "Schnute J. 1985. A general theory for analysis of catch and effort data. Canadian Journal of Fisheries "
        "and Aquatic Sciences 42: 414–429."
    ),
    "Wigley et al. 2007": (
        "Wigley SE, Rago PJ, Sosebee KA, Palka DL. 2007. The analytic component to the Standardized Bycatch Reporting "
        "Methodology omnibus amendment. Northeast Fisheries Science Center Reference Document 07-09."
    ),
    "NEFSC 2011": (
        "NEFSC (Northeast Fisheries Science Center). 2011. 51st Northeast Regional Stock Assessment Workshop "
        "assessment report."
    ),
}
