# The conical intersection of pyrazine, cut a little to one side of its tip.
task: surface
model: pyrazine
along: { coordinate: q6a, through: [0.3, 0, 0, 0] }
