"""A page's own triple: predicted from its anchor words, or the one that it was taught."""

from dataclasses import replace

from georges_plugin.errors import InputError
from georges_plugin.model.page_result import Estimate, Measurement
from georges_plugin.model.prediction import Prediction
from georges_plugin.model.settings import Settings
from georges_plugin.pipeline.stages.analysis import Analysis
from georges_plugin.pipeline.stages.measuring import summarise
from georges_plugin.pipeline.stages.page import Page
from georges_plugin.pipeline.stages.values import Context
from georges_plugin.reasoning.methods import taught_prediction

INK_SHAPES_CONFIDENCE = 0.7  # the share that is left where no word was measured


def estimate_triple(
    context: Context, settings: Settings, page: Page, analysis: Analysis
) -> Estimate | None:
    """Return the page's triple, or None if it has to borrow one."""
    if settings.triple:
        return Estimate(Prediction(settings.triple, "given"), Measurement(basis="given"))
    assert context.cases is not None
    fingerprint, words = analysis.fingerprint, analysis.words
    cases = context.cases.with_fingerprint(analysis.early_fingerprint, fingerprint)
    if words:
        prediction = context.hook.georges_predict_triple(
            page=page, index=words.index, cases=cases, settings=settings
        )
        if not isinstance(prediction, Prediction):
            raise InputError(page.scan.path, "georges_predict_triple must return a Prediction")
        measurement = summarise(words)
    elif prediction := taught_prediction(settings.method, fingerprint, cases):
        measurement = Measurement(basis="case")
    else:
        return None
    if prediction.method == "taught" and fingerprint in cases.fingerprints:
        measurement = replace(measurement, tones=cases.taught_tones(fingerprint))
    elif measurement.basis == "ink_shapes":
        doubt = "the OCR has no word to measure"
        prediction = prediction.doubted(INK_SHAPES_CONFIDENCE, doubt, settings.audits)
    return Estimate(prediction, measurement)
