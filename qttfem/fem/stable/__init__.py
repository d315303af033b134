"""Method `stable`: the paper's discrete problem, in a symmetric form that is never rounded."""
