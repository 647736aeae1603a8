param N integer >= 2, default 5;
param h := 1/(N + 1);
set I := 1..N;

var y {I, I};  # temperature, which is 0 round the edge
var u {I, I} >= 0, <= 25, := 10;  # heating

minimize cost: h^2 * sum {i in I, j in I}
  ((y[i,j] - 16*i*h*(1 - i*h)*j*h*(1 - j*h)*(1 + i*h))^2
   + 1e-4*u[i,j]^2);

# -Laplacian(y) + y^3 = u, by the five-point stencil
s.t. balance {i in I, j in I}:
  4*y[i,j] + h^2*y[i,j]^3 - h^2*u[i,j]
  = (if i > 1 then y[i-1,j]) + (if i < N then y[i+1,j])
  + (if j > 1 then y[i,j-1]) + (if j < N then y[i,j+1]);
