"""The output files of an invented run, written by hand: two areas, two seasons, two sexes and two growth patterns.

Every number is invented, and simple enough for the tests to work out what they should find.
"""

from itertools import product

YEARS, FORECAST = range(2011, 2021), (2021, 2022)
START = "Mon Jan  1 10:00:00 2024"
USUAL = {
    "gradient": 2e-5,
    "hessian": "20.5 is ln(determinant).",
    "active": "1",
    "sd": 1,  # multiplies every standard error
    "f_basis": "_abs_F;_with_F=sum(full_Fs)",
    "f_divisor": 1,
    "eggs": ("Eggs/kg_inter", 1, "Eggs/kg_slope_wt", 0),
    "seasons": "0.5 0.5",
    "retro_year": 2020,
    "scale": 1,  # multiplies spawning output
    "ofl": 120,
}


def ssb(year):
    return 1000 - 50 * (year - 2011)


def f(year):
    return 0.2 if year in FORECAST else 0.1 + 0.02 * (year - 2011)


def _derived(sd, f_divisor, scale, ofl, **_):
    rows = [("SSB_Virgin", 2000, 100), ("Recr_Virgin", 400, 20)]
    for year in (*YEARS, *FORECAST):
        rows += [(f"SSB_{year}", scale * ssb(year), 0.2 * ssb(year)), (f"Recr_{year}", 400, 80)]
        rows += [(f"F_{year}", f(year) / f_divisor, 0.1 * f(year) / f_divisor)]
        rows += [(f"Bratio_{year}", ssb(year) / 2000, 0.15 * ssb(year) / 2000)]
    for label, biomass, rate, caught in (("Btgt", 800, 0.17, 95), ("SPR", 700, 0.2, 100), ("MSY", 500, 0.3, 110)):
        rows += [
            (f"SSB_{label}", biomass, 0.05 * biomass),
            (f"annF_{label}", rate, 0.02),
            (f"Dead_Catch_{label}", caught, 9),
        ]
    rows += [
        (f"{label}_{year}", caught, 0.25 * caught)
        for label, caught in (("ForeCatch", 120), ("OFLCatch", ofl))
        for year in FORECAST
    ]
    return "\n".join(f"{label} {value:.6g} {sd * se:.6g}" for label, value, se in rows)


def _series(scale, **_):
    """In area 1, each season lands 20 mt and discards 5. Fish spawn in season 1, and settle in season 2."""
    rows = []
    for area, year, season in product((1, 2), (*YEARS, *FORECAST), (1, 2)):
        era, spawners = "TIME" if year in YEARS else "FORE", scale * ssb(year) / 2 if season == 1 else "_"
        caught = "25 20 0.1" if area == 1 else "0 0 0"
        rows.append(
            f"{area} {year} {era} {season} {1600 - 100 * season} 1400 {spawners} {200 * (season - 1)} 1 1 {caught}"
        )
    return "\n".join(rows)


def _numbers():
    rows = product((1, 2), (1, 2), (1, 2), YEARS, (1, 2), "BM")
    return "\n".join(
        f"{area} {morph} {sex} {year} {season} {part} TIME 50 30 20" for area, morph, sex, year, season, part in rows
    )


def _rates(rate):
    return "\n".join(f"{morph} {sex} {year} {rate} {rate} _" for morph, sex, year in product((1, 2), (1, 2), YEARS))


def report(**changes):
    given = USUAL | changes
    first, first_value, second, second_value = given["eggs"]
    catches = "\n".join(f"1 Trawl {year} {season} 20 20 0.05" for year, season in product(YEARS, (1, 2)))
    survey = "\n".join(
        f"2 Survey {year} 2 10 {10 + year % 2} 10.5 0.01 0.2 _ {-1 if year == 2015 else 1}" for year in YEARS
    )
    deviations = "\n".join(f"3 Larvae {year} 1 4 {0.4 * (year % 2) - 0.2:g} 0 1 0.1 _ 1" for year in YEARS)
    return f"""#V3.30.22.00;_safe;_an_invented_run
StartTime: {START}
Convergence_Level: {given["gradient"]} is_final_gradient
Hessian: {given["hessian"]}

Y DEFINITIONS report:1
Y INDEX_2 report:22 annual
Y NUMBERS_AT_AGE report:35
Y Dynamic_Bzero report:59

DEFINITIONS report:1
Season_Durations: {given["seasons"]}
Start_year: 2011
End_year: 2020
Retro_year: {given["retro_year"]}
N_sexes: 2
Maturity: 1
#
Fleet fleet_type timing area catch_units catch_mult survey_units survey_error Fleet_name
1 1 -1 1 1 0 1 0 Trawl
2 3 1 1 1 0 1 0 Survey
3 3 1 2 1 0 36 -1 Larvae

LIKELIHOOD report:2 30
Component logL*Lambda Lambda
TOTAL 30 NA
Survey 10 NA
Length_comp 20 NA
#
Fleet: ALL 1 2 3
Surv_lambda: _ 0 1 1
Surv_like: 10 0 6 4

PARAMETERS report:5
Num Label Value Active_Cnt Phase Min Max Init Used Status Parm_StDev Gradient
1 {first}_Fem_GP_1 {first_value} _ -3 -3 3 1 1 NA _ _
2 {second}_Fem_GP_1 {second_value} _ -3 -3 3 0 0 NA _ _
3 SR_LN(R0) 5.99146 {given["active"]} 1 1 20 6 6 OK {0.05 * given["sd"]} 1e-06
4 Main_RecrDev_2015 0.1 {given["active"]} 2 -5 5 0 0 act {0.3 * given["sd"]} 1e-06

DERIVED_QUANTITIES report:6
SPR_std_report_basis: (1-SPR)/(1-SPR_45%)
F_std_report_basis: {given["f_basis"]}
B_ratio_denominator: 100%*Virgin_Biomass
Label Value StdDev (Val-1.0)/Stddev CumNorm
{_derived(**given)}

CATCH report:15
Fleet Fleet_Name Yr Seas Obs Exp se
1 Trawl INIT 1 0 0 0.05
{catches}

TIME_SERIES report:16 BioSmry_age:_1 Continuous_F
Area Yr Era Seas Bio_all Bio_smry SpawnBio Recruit_0 SpawnBio_GP:1 SpawnBio_GP:2 dead(B):_1 retain(B):_1 F:_1
{_series(**given)}

INDEX_2 report:22 annual
Fleet Fleet_name Yr Seas Month Obs Exp Calc_Q SE SuprPer Use
{survey}
{deviations}

DISCARD_SPECIFICATION report:24
#_Fleet units errtype
1 2 -1 # Trawl
#
DISCARD_OUTPUT report:25
Fleet Fleet_Name Yr Seas Obs Exp Std_in Std_use SuprPer Use Obs_cat
1 Trawl 2019 1 0.25 0.2 0.05 0.05 _ 1 20
1 Trawl 2020 1 0.15 0.2 0.05 0.05 _ 1 20

MEAN_BODY_WT_OUTPUT report:26
log(L)_based_on_T_distribution_with_DF=_30
Fleet Fleet_Name Yr Seas Obs Exp CV Use
1 Trawl 2020 1 2 1.8 0.1 1

LEN_SELEX report:31
Factor Fleet Yr Sex Label 15 25 35
Lsel 1 2008 1 bench 0.9 0.9 0.9
Lsel 1 2011 1 a 0.1 0.5 1
Lsel 1 2016 1 b 0.2 0.6 1
Lsel 1 2020 1 c 0.2 0.6 1
Ret 1 2011 1 d 0 0.8 1

NUMBERS_AT_AGE report:35
Area Bio_Pattern Sex Yr Seas Beg/Mid Era 0 1 2
{_numbers()}

Z_AT_AGE_Annual_2 With_fishery
Bio_Pattern Sex Yr 0 1 2
{_rates(0.5)}

Z_AT_AGE_Annual_1 No_fishery
Bio_Pattern Sex Yr 0 1 2
{_rates(0.2)}
"""


def compositions(start=START):
    rows = []
    for year, used in ((2018, "_"), (2019, "_"), (2020, "skip")):
        shares = zip(product((1, 2), (10, 20)), (0.1, 0.3, 0.2, 0.4), strict=True)
        rows += [f"{year} 1 1 3 LEN 2 0 {sex} 1 1 {size} {share} 0.25 40 {used}" for (sex, size), share in shares]
        rows.append(f"{year} 1 1 3 LEN 2 0 2 1 1")
    rows += [f"2019 2 2 0 AGE 0 1 1 20 20 {age} {share} 0.5 10 _" for age, share in ((1, 0.25), (2, 0.75))]
    rows += [f"2019 2 2 0 AGE 0 1 1 10 30 {age} {share} 0.5 10 _" for age, share in ((1, 0.6), (2, 0.4))]
    header = "Yr Seas Fleet Sexes Kind Part Ageerr Sex Lbin_lo Lbin_hi Bin Obs Exp Nsamp_adj Used?"
    return "\n".join(
        [f"StartTime: {start}", "Length: 10 20 30", "Composition_Database", header, *rows, " End_comp_data\n"]
    )


def correlations(*pairs):
    rows = (f"1 2 1 2 Der Der {first} {second} {value}" for first, second, value in pairs)
    return "\n".join(
        [f"start_time: {START}", "active-i active-j all-i all-j Par?-i Par?-j label-i label-j corr", *rows, ""]
    )
