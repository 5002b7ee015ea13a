"""From a method's verdicts on crops to a labelled page."""
