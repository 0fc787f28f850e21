//! What .bnet, .aeon, .mnet and BooleanNet text mean in each dialect, and how they are written.

mod reading;
mod unknown;
mod writing;
