"""The works that reports cite, by the name used in the text."""

WORKS = {
    "Bousquet et al. 2008": (
        "Bousquet N, Duchesne T, Rivest L-P. 2008. Redefining the maximum sustainable yield for the Schaefer "
        "population "
        "model including multiplicative environmental noise. Journal of Theoretical Biology 254: 65–75."
    ),
    "Cook 2013": (
        "Cook AM. 2013. Bayesian state space biomass dynamic modelling and assessment of 4VWX silver hake 1993–2012. "
        "DFO Canadian Science Advisory Secretariat Research Document 2013/009."
    ),
    "Francis 2011": (
        "Francis RICC. 2011. Data weighting in statistical fisheries stock assessment models. Canadian Journal of "
        "Fisheries and Aquatic Sciences 68: 1124–1138."
    ),
    "Gulland 1965": (
        "Gulland JA. 1965. Estimation of mortality rates. Annex to the Arctic Fisheries Working Group report. ICES."
    ),
    "Legault and Restrepo 1998": (
        "Legault CM, Restrepo VR. 1998. A flexible forward age-structured assessment program. ICCAT Collective Volume "
        "of Scientific Papers 49(2): 246–253."
    ),
    "Meyer and Millar 1999": (
        "Meyer R, Millar RB. 1999. BUGS in Bayesian stock assessments. Canadian Journal of Fisheries and Aquatic "
        "Sciences 56: 1078–1087."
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
    "Vehtari et al. 2021": (
        "Vehtari A, Gelman A, Simpson D, Carpenter B, Bürkner P-C. 2021. Rank-normalization, folding, and "
        "localization: an improved R-hat for assessing convergence of MCMC. Bayesian Analysis 16: 667–718."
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
