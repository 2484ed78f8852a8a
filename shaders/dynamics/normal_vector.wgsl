import constants::COORDINATES;
import package::lib::random::{Stream, normals};
import package::models::potential::Vector;

const NORMAL_DRAWS = COORDINATES + 3u;
const NORMAL_PASSES = NORMAL_DRAWS / 4u;
const EARLIER_NORMALS = 4u * NORMAL_PASSES;

// A standard normal number for each coordinate. They move past fixed places, so that the loop can stay a loop.
fn normal_vector(stream: Stream, purpose: u32, counter: u32) -> Vector {
  var queue = array<f32, EARLIER_NORMALS + 4u>();
  var draw = purpose;
  for (var done = 0u; done < NORMAL_PASSES; done++) {
    let four = normals(stream, draw, counter);
    for (var k = 0u; k < 4u; k++) {
      queue[EARLIER_NORMALS + k] = four[k];
    }
    for (var at = 0u; at < EARLIER_NORMALS; at++) {
      queue[at] = queue[at + 4u];
    }
    // The bits of a purpose above the lowest eight number the draws of one vector.
    draw += 256u;
  }
  var result = Vector();
  for (var k = 0u; k < COORDINATES; k++) {
    result[k] = queue[k];
  }
  return result;
}
