\\ The classical workload in PARI/GP. run(order) prints the seconds to the characteristic
\\ polynomial, and its real roots at a = 1/2.
x; a; P;

ends(start, third, second, order) = {
  my(w = start, r);
  for(k = 1, order,
    r = third * w''' + second * w'';
    w = start - intformal(intformal(intformal(intformal(r, x), x), x), x));
  subst([w, w'], x, 1)
};

run(order) = {
  my(began = getwalltime(), f = (1 - a * x)^3, third, second, u, v, p);
  third = truncate(2 * f' / f + O(x^9));
  second = truncate((f'' + P) / f + O(x^9));
  u = ends(x^2, third, second, order);
  v = ends(x^3, third, second, order);
  p = u[1] * v[2] - u[2] * v[1];
  print((getwalltime() - began) / 1000., " ", Vec(polrootsreal(subst(p, a, 1/2))))
};
