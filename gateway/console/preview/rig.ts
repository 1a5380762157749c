// Moves the camera: by pointer, by keyboard, to a place from a link, or to fit a box.
import { type Box3, MathUtils, PerspectiveCamera, Sphere, Vector3 } from 'three';
import { OrbitControls } from 'three/addons/controls/OrbitControls.js';

/** A move is reported once the camera has rested this long, since browsers ration changes of URL. */
const REST_MS = 300;
/** A fitted model fills this share of the view. */
const FILL = 0.88;
const STEP = Math.PI / 18;
const FROM_SOUTH_EAST = new Vector3(0.55, 0.46, 0.85).normalize();

export class Rig {
  readonly camera = new PerspectiveCamera(35);
  private readonly controls: OrbitControls;
  private timer?: number;
  private reported?: string;

  /** `onRest` is given the camera's position and target, as `moveTo` takes them. */
  constructor(canvas: HTMLCanvasElement, onChange: () => void, onRest: (eye: string) => void) {
    this.controls = new OrbitControls(this.camera, canvas);
    this.controls.zoomToCursor = true;
    // A finger that moves up or down still scrolls the page.
    canvas.style.touchAction = 'pan-y';
    canvas.addEventListener('keydown', (event) => this.press(event));
    this.controls.addEventListener('change', () => {
      onChange();
      clearTimeout(this.timer);
      this.timer = setTimeout(() => {
        const numbers = [...this.camera.position, ...this.controls.target];
        this.reported = numbers.map((each) => Number(each.toPrecision(6))).join('_');
        onRest(this.reported);
      }, REST_MS);
    });
  }

  /** Returns false if the text names no place. */
  moveTo(eye: string): boolean {
    const numbers = eye.split('_').map(Number);
    if (numbers.length !== 6 || !numbers.every(Number.isFinite)) return false;
    if (eye !== this.reported)
      this.place(new Vector3().fromArray(numbers), new Vector3().fromArray(numbers, 3));
    return true;
  }

  /** Comes as near as it can while every box is in sight, and turns about the middle of the `whole`. */
  fit(boxes: Box3[], whole: Box3): void {
    const centre = whole.getCenter(new Vector3());
    this.place(centre.clone().add(FROM_SOUTH_EAST), centre);
    const turn = this.camera.quaternion.clone();
    const rise = Math.tan(MathUtils.degToRad(this.camera.fov / 2)) * FILL;
    // Each side of the frustum is pushed out until it touches the furthest box.
    const reach = (x: number, y: number): number => {
      const normal = new Vector3(x, y, 1).applyQuaternion(turn);
      const corner = new Vector3();
      return boxes.reduce((most, { min, max }) => {
        corner.set(
          (normal.x > 0 ? max : min).x,
          (normal.y > 0 ? max : min).y,
          (normal.z > 0 ? max : min).z,
        );
        return Math.max(most, corner.sub(centre).dot(normal));
      }, 0);
    };
    const run = rise * this.camera.aspect;
    const [right, left, top, bottom] = [
      reach(1 / run, 0),
      reach(-1 / run, 0),
      reach(0, 1 / rise),
      reach(0, -1 / rise),
    ];
    const shift = new Vector3((right - left) * run, (top - bottom) * rise, 0).divideScalar(2);
    const target = centre.add(shift.applyQuaternion(turn));
    const distance = Math.max(right + left, top + bottom) / 2 || 1;
    this.place(target.clone().addScaledVector(FROM_SOUTH_EAST, distance), target);
  }

  /** Keeps the range of depths tight around a box, so that close faces do not flicker. */
  clipTo(box: Box3): void {
    const { center, radius } = box.getBoundingSphere(new Sphere());
    const { camera } = this;
    camera.far = camera.position.distanceTo(center) + 4 * (radius || 1);
    camera.near = Math.max(box.distanceToPoint(camera.position) / 4, camera.far / 4000);
    camera.updateProjectionMatrix();
    camera.updateMatrixWorld();
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.controls.dispose();
  }

  private place(position: Vector3, target: Vector3): void {
    this.camera.position.copy(position);
    this.controls.target.copy(target);
    this.controls.update();
    clearTimeout(this.timer);
    this.reported = undefined;
  }

  private press(event: KeyboardEvent): void {
    const { controls } = this;
    const moves: Record<string, (() => void) | undefined> = {
      ArrowLeft: () => controls.rotateLeft(-STEP),
      ArrowRight: () => controls.rotateLeft(STEP),
      ArrowUp: () => controls.rotateUp(STEP),
      ArrowDown: () => controls.rotateUp(-STEP),
      '+': () => controls.dollyIn(0.8),
      '-': () => controls.dollyOut(0.8),
    };
    const move = moves[event.key === '=' ? '+' : event.key];
    if (!move || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    move();
  }
}
