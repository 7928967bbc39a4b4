import type { Rectangle } from 'electron';
import { z } from 'zod';

export const MIN_SIZE = { width: 900, height: 560 };
const DEFAULT_SIZE = { width: 1440, height: 900 };

const stateSchema = z.object({
  bounds: z.object({ x: z.int(), y: z.int(), width: z.int(), height: z.int() }),
  maximized: z.boolean(),
  fullScreen: z.boolean(),
});

export type WindowState = z.infer<typeof stateSchema>;

/** Where the window opens: as it was left, moved and shrunk as needed to lie wholly on a display that exists. */
export function restoreWindowState(saved: unknown, primary: Rectangle, workAreas: Rectangle[]): WindowState {
  const { data: state } = stateSchema.safeParse(saved);
  if (!state) return { bounds: place(DEFAULT_SIZE, primary), maximized: false, fullScreen: false };
  const { bounds } = state;
  const [home] = workAreas
    .filter((area) => overlap(area, bounds) > 0)
    .toSorted((a, b) => overlap(b, bounds) - overlap(a, bounds));
  const { width, height } = bounds;
  return { ...state, bounds: home ? place(bounds, home) : place({ width, height }, primary) };
}

/** A window with no position is centred. */
function place(wanted: typeof MIN_SIZE & Partial<Rectangle>, area: Rectangle): Rectangle {
  const width = clamp(wanted.width, MIN_SIZE.width, area.width);
  const height = clamp(wanted.height, MIN_SIZE.height, area.height);
  const along = (position: number | undefined, start: number, room: number) =>
    clamp(position ?? start + Math.round(room / 2), start, start + room);
  return {
    x: along(wanted.x, area.x, area.width - width),
    y: along(wanted.y, area.y, area.height - height),
    width,
    height,
  };
}

function overlap(a: Rectangle, b: Rectangle): number {
  const width = Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x);
  const height = Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y);
  return Math.max(0, width) * Math.max(0, height);
}

function clamp(value: number, low: number, high: number): number {
  return Math.max(low, Math.min(value, high));
}
