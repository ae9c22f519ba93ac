"""The frame in which a line's Z and Y are both diagonal."""

import numpy as np

from phasedoc import _checks
from phasedoc._maps import Dense
from phasedoc.diagonalize._eigen import Eigensystem, lengths
from phasedoc.frame import Frame, frame_of
from phasedoc.lines._waves._medium import Medium
from phasedoc.lines._waves._tracking import unit_phase

# Rounding splits a defective eigenvalue into two with condition numbers of 1e7 to 1e8.
_DEFECTIVE = 1e6
_WIDEST_SPREAD = 100  # of the eigenvalues, beyond which dividing by them costs digits


def modal_frame(medium: Medium, system: Eigensystem) -> Frame:
    """Return the frame of T_u and T_i = Y T_u diag(c).

    T_u holds the eigenvectors t of ZY t = γ² t. Since Y t = γ² Z⁻¹ t, this makes Z and Y both
    diagonal, however the vectors of a repeated eigenvalue were chosen.
    """
    defective = (system.condition > _DEFECTIVE).reshape(medium.stack)
    if defective.any():
        raise ValueError(
            f"z @ y must have {medium.n} independent eigenvectors for there to be modes, got a"
            f" defective matrix{_checks.where(defective)}; gamma, chain, nodal_admittance,"
            " exact_pi and profile do not need them"
        )
    t_u, t_u_inverse = (m.reshape(medium.z.shape) for m in (system.vectors, system.inverse))
    gamma_squared = system.values.reshape(*medium.stack, 1, medium.n)
    size = np.abs(gamma_squared)
    if (size * _WIDEST_SPREAD > size.max(axis=-1, keepdims=True)).all():
        t_i = medium.y @ t_u
        t_i *= 1 / gamma_squared
    else:
        t_i = medium.z_inverse @ t_u  # the same, where a small γ would cost digits
    series = unit_phase(np.vecdot(t_i.mT, t_u.mT)) / lengths(t_i)  # γ² c
    t_i *= series[..., None, :]  # now of unit length, and in phase with t
    t_i_inverse = t_u_inverse @ medium.z  # from T_u⁻¹ Z T_i = diag(γ² c)
    t_i_inverse *= 1 / series[..., None]
    return frame_of(Dense(t_u, t_u_inverse), Dense(t_i, t_i_inverse), range(medium.n))
