"""The works that shared sections cite, by the name used in the text. A method's folder declares its own."""

WORKS = {
    "Francis 2011": (
        "Francis RICC. 2011. Data weighting in statistical fisheries stock assessment models. Canadian Journal of "
        "Fisheries and Aquatic Sciences 68: 1124–1138."
    ),
    "Mohn 1999": (
        "Mohn R. 1999. The retrospective problem in sequential population analysis: an investigation using cod fishery "
        "and simulated data. ICES Journal of Marine Science 56: 473–488."
    ),
    "NEFSC 2010": (
        "NEFSC (Northeast Fisheries Science Center). 2010. 49th Northeast Regional Stock Assessment Workshop "
        "assessment report."
    ),
    "Wessel and Smith 1996": (
        "Wessel P, Smith WHF. 1996. A global, self-consistent, hierarchical, high-resolution shoreline database. "
        "Journal of Geophysical Research 101: 8741–8743."
    ),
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
