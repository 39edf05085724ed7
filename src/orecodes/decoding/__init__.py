"""The one decoder, written against the protocols alone.

The paper's symbols and our names:

    sigma^j(alpha)       checks.points[j]         tau        radius
    sigma^j(beta)        checks.ratios[j]         lambda     locator
    sigma^i(alpha) S_i   syndromes[i]             omega      evaluator
    v_I, r_I             key locator, evaluator
"""
