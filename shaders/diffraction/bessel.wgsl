// Spherical Bessel functions j_0 to j_TOP, for TOP of 2 or more.
import constants::TOP;
import package::lib::math::turn_by;

alias Bessels = array<f32, TOP + 1u>;

// Where the two ways below lose about equally much, and the terms that f32 needs up to there.
const CROSSOVER = 0.8 * f32(TOP);
const SERIES_TERMS = TOP + 3u;

fn spherical_bessels(x: f32) -> Bessels {
  // Upwards from sin and cos, which cancels ruinously once l is well above x.
  var rising: Bessels;
  let inverse = 1.0 / max(x, 1.0);
  let turn = turn_by(x);
  rising[0] = turn.sign * turn.sin * inverse;
  rising[1] = (rising[0] - turn.sign * (1.0 - turn.tan_half * turn.sin)) * inverse;
  for (var l = 1u; l < TOP; l++) {
    rising[l + 1u] = f32(2u * l + 1u) * inverse * rising[l] - rising[l - 1u];
  }

  // So at small x, h_l = j_l (2l + 1)!! / x^l comes from its series for the top two l, and downwards from them.
  let small = min(x, CROSSOVER);
  let square = small * small;
  var h: Bessels;
  for (var l = TOP - 1u; l < TOP + 1u; l++) {
    h[l] = 1.0;
    for (var n = 0u; n < SERIES_TERMS; n++) {
      let k = SERIES_TERMS - n;
      h[l] = 1.0 - square * (1.0 / f32(2u * k * (2u * l + 2u * k + 1u))) * h[l];
    }
  }
  for (var n = 1u; n < TOP; n++) {
    let l = TOP - n;
    h[l - 1u] = h[l] - square * (1.0 / f32((2u * l + 1u) * (2u * l + 3u))) * h[l + 1u];
  }

  var j: Bessels;
  var leading = 1.0;
  for (var l = 0u; l < TOP + 1u; l++) {
    j[l] = select(rising[l], leading * h[l], x < CROSSOVER);
    leading *= small * (1.0 / f32(2u * l + 3u));
  }
  return j;
}
