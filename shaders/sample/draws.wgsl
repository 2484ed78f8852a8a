// The random numbers of a move.
import package::ensemble::row::{row, row_stream};
import package::lib::random::uniforms;

// Purposes of random numbers. Each has room for a block of four numbers for every four dimensions.
const CHOICES = 0x10000u;
const SELECTIONS = 0x20000u;
const DISPLACEMENTS = 0x30000u;
const CHANCES = 0x40000u;

fn draw(purpose: u32) -> vec4f {
  return uniforms(row_stream(), purpose, row.draws);
}

// A whole number below `count`.
fn one_of(count: u32, chance: f32) -> u32 {
  return min(u32(chance * f32(count)), count - 1u);
}
