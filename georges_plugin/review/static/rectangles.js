// A rectangle is a `box` of left, top, width and height, turned clockwise by `angle` degrees about its middle.
const CORNERS = [[-1, -1], [1, -1], [1, 1], [-1, 1]];
const EDGES = [[0, -1], [1, 0], [0, 1], [-1, 0]];
const SMALLEST = 8; // pixels a side
const ROUNDING = 3; // pixels by which a rectangle's corners may be out of true

export const middleOf = ([x, y, width, height]) => [x + width / 2, y + height / 2];

function turned([x, y], degrees) {
  const [cos, sin] = [Math.cos, Math.sin].map((of) => of((degrees * Math.PI) / 180));
  return [x * cos - y * sin, x * sin + y * cos];
}

// A `way` points from the middle to a corner or to the middle of an edge.
export function pointOf({ box, angle }, way) {
  const offset = turned([(way[0] * box[2]) / 2, (way[1] * box[3]) / 2], angle);
  return middleOf(box).map((value, axis) => value + offset[axis]);
}

export const cornersOf = (rectangle) => CORNERS.map((way) => pointOf(rectangle, way));

export function boxAround(points) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [left, top] = [Math.min(...xs), Math.min(...ys)];
  return [left, top, Math.max(...xs) - left, Math.max(...ys) - top];
}

// The rectangle that an outline is, or null.
export function asRectangle(outline) {
  if (outline.length !== 4) return null;
  const [a, b] = outline;
  const slope = (Math.atan2(b[1] - a[1], b[0] - a[0]) * 180) / Math.PI;
  const angle = slope - 90 * Math.round(slope / 90);
  const level = boxAround(outline.map((point) => turned(point, -angle)));
  const [x, y] = turned(middleOf(level), angle);
  const rectangle = { box: [x - level[2] / 2, y - level[3] / 2, level[2], level[3]], angle };
  const slack = ROUNDING + 0.01 * Math.min(level[2], level[3]);
  const isNear = (corner) => outline.some((point) => Math.hypot(point[0] - corner[0], point[1] - corner[1]) <= slack);
  return cornersOf(rectangle).every(isNear) ? rectangle : null;
}

export const moved = ({ box, angle }, shift) => ({ box: [box[0] + shift[0], box[1] + shift[1], box[2], box[3]], angle });

function resized({ box, angle }, way, shift) {
  const along = turned(shift, -angle);
  const size = [0, 1].map((axis) => Math.max(box[2 + axis] + way[axis] * along[axis], SMALLEST));
  const offset = turned(size.map((side, axis) => (way[axis] * (side - box[2 + axis])) / 2), angle);
  return { box: [...middleOf(box).map((value, axis) => value + offset[axis] - size[axis] / 2), ...size], angle };
}

// The eight dots that resize a rectangle. `valueOf` turns the new rectangle into the tool's value.
export function resizeGrips(overlay, rectangle, tool, valueOf) {
  const gripsFor = (ways, label) =>
    ways.map((way) => overlay.grip(pointOf(rectangle, way), label, tool, (shift) => valueOf(resized(rectangle, way, shift))));
  return [...gripsFor(EDGES, "Edge"), ...gripsFor(CORNERS, "Corner")];
}
