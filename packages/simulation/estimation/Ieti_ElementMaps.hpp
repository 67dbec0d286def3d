#pragma once

#include "Ieti_LineMap.hpp"
#include "Ieti_Quadrature.hpp"

namespace Ieti::Details {

/// Row e has the integrals over element e of direction k of the squares of its B-splines, or of
/// their derivatives.
LineMap squaresByElement(const QuadratureGrid& grid, int k, int derivative);

/// Row e gives a spline's coefficient of the Legendre polynomial of degree n on that element. It is
/// scaled so that its square is the integral of that part's squared derivative.
LineMap legendrePartByElement(const QuadratureGrid& grid, int k, int n);

}  // namespace Ieti::Details
