"""A forecast's measured error, as the inputs of a scenario."""

from popcycle_app.common.errors import InputError
from popcycle_app.estimation.forecast.errors import gamma_of
from popcycle_app.estimation.forecast.hindcast import Forecast, measured_error
from popcycle_app.scenario.inputs import Values


def error_inputs(forecast: Forecast, model_name: str) -> Values:
    ratios = measured_error(forecast)[0]
    if model_name == "stock_recruit":
        return {"harvest.forecast_cv_pct": min(round(100 * float(ratios.std(ddof=1)), 1), 1000)}
    if model_name != "cohort":
        raise InputError("The open scenario has no forecasts. Open a stock-recruit or cohort one.")
    shape, scale = (float(f"{each:.4g}") for each in gamma_of(ratios))
    return {
        "harvest.management_error": True,
        "harvest.error_shape": shape,
        "harvest.error_scale": scale,
    }
