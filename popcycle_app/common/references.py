"""The works that the models' and the questions' methods come from, as they are printed."""

BARROWMAN_MYERS_2000 = (
    "Barrowman, N. J., and R. A. Myers. 2000. Still more spawner-recruitment curves: the hockey "
    "stick and its generalizations. Canadian Journal of Fisheries and Aquatic Sciences 57:665-676."
)
CRAMER = (
    "S.P. Cramer & Associates. Salmon PopCycle model structure, instruction for use, and "
    "assumptions. Gresham, Oregon."
)
DENNIS_1991 = (
    "Dennis, B., P. L. Munholland and J. M. Scott. 1991. Estimation of growth and extinction "
    "parameters for endangered species. Ecological Monographs 61:115-143."
)
ESCHENBACH_1992 = (
    "Eschenbach, T. G. 1992. Spiderplots versus tornado diagrams for sensitivity analysis. "
    "Interfaces 22(6):40-46."
)
FLEISCHMAN_2013 = (
    "Fleischman, S. J., M. J. Catalano, R. A. Clark and D. R. Bernard. 2013. An age-structured "
    "state-space stock-recruit model for Pacific salmon (Oncorhynchus spp.). Canadian Journal of "
    "Fisheries and Aquatic Sciences 70:401-414."
)
FORD_2002 = (
    "Ford, M. J. 2002. Selection in captivity during supportive breeding may reduce fitness in "
    "the wild. Conservation Biology 16:815-825."
)
FORD_2007 = (
    "Ford, M., N. Sands, P. McElhany, R. Kope, D. Simmons and P. Dygert. 2007. Analyses to "
    "support a review of an ESA jeopardy consultation on fisheries impacting lower Columbia River "
    "tule Chinook salmon. National Marine Fisheries Service."
)
HILBORN_WALTERS_1992 = (
    "Hilborn, R., and C. J. Walters. 1992. Quantitative fisheries stock assessment: choice, "
    "dynamics and uncertainty. Chapman and Hall, New York."
)
HOFFMAN_GELMAN_2014 = (
    "Hoffman, M. D., and A. Gelman. 2014. The No-U-Turn Sampler: adaptively setting path lengths "
    "in Hamiltonian Monte Carlo. Journal of Machine Learning Research 15:1593-1623."
)
HOLMES_2001 = (
    "Holmes, E. E. 2001. Estimating risks in declining populations with poor data. Proceedings of "
    "the National Academy of Sciences 98:5072-5077."
)
HOLT_2009 = (
    "Holt, C. A., A. Cass, B. Holtby and B. Riddell. 2009. Indicators of status and benchmarks "
    "for conservation units in Canada's Wild Salmon Policy. Canadian Science Advisory Secretariat "
    "Research Document 2009/058."
)
MOUSSALLI_HILBORN_1986 = (
    "Moussalli, E., and R. Hilborn. 1986. Optimal stock size and harvest rate in multistage life "
    "history models. Canadian Journal of Fisheries and Aquatic Sciences 43:135-141."
)
PETERMAN_1982 = (
    "Peterman, R. M. 1982. Model of salmon age structure and its use in preseason forecasting and "
    "studies of marine survival. Canadian Journal of Fisheries and Aquatic Sciences 39:1444-1452."
)
PETERMAN_2003 = (
    "Peterman, R. M., B. J. Pyper and B. W. MacGregor. 2003. Use of the Kalman filter to "
    "reconstruct historical trends in productivity of Bristol Bay sockeye salmon (Oncorhynchus "
    "nerka). Canadian Journal of Fisheries and Aquatic Sciences 60:809-824."
)
PFMC_2011 = (
    "Pacific Fishery Management Council, Tule Chinook Work Group. 2011. Report on abundance-based "
    "management of lower Columbia River tule Chinook, October 2011."
)
SCHEUERELL_2016 = (
    "Scheuerell, M. D. 2016. An explicit solution for calculating optimum spawning stock size "
    "from Ricker's stock recruitment model. PeerJ 4:e1623."
)
SALTELLI_2008 = (
    "Saltelli, A., M. Ratto, T. Andres, F. Campolongo, J. Cariboni, D. Gatelli, M. Saisana and "
    "S. Tarantola. 2008. Global sensitivity analysis: the primer. Wiley, Chichester."
)
TANGO_1998 = (
    "Tango, T. 1998. Equivalence test and confidence interval for the difference in proportions "
    "for the paired-sample design. Statistics in Medicine 17:891-908."
)
WILSON_1927 = (
    "Wilson, E. B. 1927. Probable inference, the law of succession, and statistical inference. "
    "Journal of the American Statistical Association 22:209-212."
)
YUEN_SHARMA_2005 = (
    "Yuen, H., and R. Sharma. 2005. Using simulation techniques to estimate management parameters "
    "on Snake River steelhead: declines in productivity make rebuilding difficult. North American "
    "Journal of Fisheries Management 25."
)
