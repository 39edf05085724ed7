"""The one decoder, written against the protocols alone.

The paper's symbols and our names:

    sigma^j(alpha)       basis.conjugates[j]      tau      radius
    sigma^i(alpha) S_i   syndromes[i]             lambda   locator
    v_I, r_I             key locator, evaluator   omega    evaluator
"""
