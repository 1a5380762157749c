// Draws models with three.js, a frame at a time as things change. The first model's view gives the
// stage its coordinates. This module is larger than the rest of the console, so it loads on demand.
import {
  Box3,
  DirectionalLight,
  HemisphereLight,
  Mesh,
  NeutralToneMapping,
  PlaneGeometry,
  Raycaster,
  Scene,
  ShadowMaterial,
  Sphere,
  Vector2,
  Vector3,
  WebGLRenderer,
} from 'three';
import { featureIdAt, Model } from './model.js';
import type { Hit, Paint, Point } from './paint.js';
import { modes } from './palette.js';
import { Rig } from './rig.js';
import { withoutStrays } from './strays.js';

/** A pointer that moves further than this while it is down is dragging, and picks nothing. */
const CLICK_PIXELS = 4;
const TOUCH_METRES = 0.15;
const TO_SUN = new Vector3(-0.45, 0.8, 0.6).normalize();

interface Listeners {
  onPick(hit: Hit | undefined): void;
  onMove(eye: string): void;
  onDraw(): void;
}

export class Stage {
  private readonly renderer = new WebGLRenderer({ antialias: true, alpha: true });
  readonly canvas = this.renderer.domElement;
  private readonly scene = new Scene();
  private readonly sun = new DirectionalLight('#fff6e8', 2.1);
  private readonly ground = new Mesh(
    new PlaneGeometry(6, 6).rotateX(-Math.PI / 2),
    new ShadowMaterial({ opacity: 0.16, depthWrite: false }),
  );
  private readonly resizes = new ResizeObserver(() => this.redraw());
  private readonly rig: Rig;
  private models: Model[] = [];
  private readonly origin = new Vector3();
  private boxes: Box3[] = [];
  private bounds = new Box3();
  private frame = 0;

  constructor(
    private readonly host: HTMLElement,
    private readonly listeners: Listeners,
  ) {
    const { renderer, canvas, sun, ground } = this;
    renderer.toneMapping = NeutralToneMapping;
    Object.assign(renderer.shadowMap, { enabled: true, autoUpdate: false });
    sun.castShadow = ground.receiveShadow = true;
    sun.shadow.mapSize.set(2048, 2048);
    sun.shadow.bias = -0.0015;
    this.scene.add(new HemisphereLight('#eef4ff', '#b5afa5', 2), sun, sun.target, ground);

    this.rig = new Rig(canvas, () => this.redraw(), listeners.onMove);
    let pressed = new Vector2();
    const spotOf = ({ offsetX, offsetY }: MouseEvent): Vector2 => new Vector2(offsetX, offsetY);
    canvas.addEventListener('pointerdown', (event) => (pressed = spotOf(event)));
    canvas.addEventListener('click', (event) => {
      if (pressed.distanceTo(spotOf(event)) <= CLICK_PIXELS) listeners.onPick(this.pick(pressed));
    });
    canvas.addEventListener('webglcontextrestored', () => this.light());
    host.append(canvas);
    this.resizes.observe(host);
  }

  /** Adds a view, in its place beside the first. It stays until the signal is aborted. */
  async add(fileId: string, glb: ArrayBuffer, signal: AbortSignal): Promise<void> {
    const model = await Model.parse(fileId, glb);
    signal.throwIfAborted();
    if (this.models.length === 0) this.origin.copy(model.offset);
    model.root.position.subVectors(model.offset, this.origin);
    this.scene.add(model.root);
    this.models.push(model);
    signal.addEventListener('abort', () => {
      this.models = this.models.filter((each) => each !== model);
      model.root.removeFromParent();
      model.dispose();
    });
  }

  /** Paints the models in the order in which they were added, and returns the size of what shows. */
  paint(paints: Paint[]): Point {
    this.models.forEach((model, index) => model.paint(paints[index]));
    this.boxes = withoutStrays(this.models.flatMap((model) => model.shownBoxes()));
    this.bounds = this.boxes.reduce((whole, box) => whole.union(box), new Box3());
    if (this.bounds.isEmpty()) this.bounds.set(new Vector3(), new Vector3());
    this.light();
    return this.bounds.getSize(new Vector3()).toArray();
  }

  /** Moves the camera to a place that `onMove` gave, or else to where it sees all that shows. */
  look(eye?: string): void {
    this.measure();
    if (!eye || !this.rig.moveTo(eye)) this.rig.fit(this.boxes, this.bounds);
    this.redraw();
  }

  /** Returns the pixel of the canvas at which a point is drawn, unless it is out of sight. */
  project(point: Point): Vector2 | undefined {
    const { x, y, z } = new Vector3().fromArray(point).sub(this.origin).project(this.rig.camera);
    if (Math.max(Math.abs(x), Math.abs(y), Math.abs(z)) > 1) return undefined;
    return new Vector2(1 + x, 1 - y).multiply(this.measure()).divideScalar(2);
  }

  /** Tells whether a point is on or in an element that shows. */
  touches(point: Point): boolean {
    const at = new Vector3().fromArray(point).sub(this.origin);
    return this.boxes.some((box) => box.distanceToPoint(at) <= TOUCH_METRES);
  }

  dispose(): void {
    cancelAnimationFrame(this.frame);
    this.resizes.disconnect();
    this.rig.dispose();
    this.renderer.dispose();
    // A browser allows a page only a few contexts, and is slow to collect them.
    this.renderer.forceContextLoss();
    this.canvas.remove();
  }

  /** A click passes through ghosts to what is solid, and takes a ghost if there is nothing else. */
  private pick(pixel: Vector2): Hit | undefined {
    const { x, y } = pixel.clone().divide(this.measure());
    const ray = new Raycaster();
    ray.params.Points.threshold = this.bounds.getSize(new Vector3()).length() / 400;
    this.rig.clipTo(this.bounds);
    ray.setFromCamera(new Vector2(2 * x - 1, 1 - 2 * y), this.rig.camera);
    const hits = this.models
      .flatMap(({ fileId, parts, palette }) =>
        ray.intersectObjects(parts, false).map((hit) => {
          const featureId = featureIdAt(hit);
          return { ...hit, fileId, featureId, mode: palette.modeOf(featureId) };
        }),
      )
      .filter(({ mode }) => mode !== modes.hidden)
      .sort((a, b) => a.distance - b.distance);
    const hit = hits.find(({ mode }) => mode !== modes.ghost) ?? hits.at(0);
    if (!hit) return undefined;
    const { fileId, featureId, point } = hit;
    return { fileId, featureId, point: point.add(this.origin).toArray() };
  }

  private light(): void {
    const { sun, ground, bounds } = this;
    const { center, radius } = bounds.getBoundingSphere(new Sphere());
    const reach = radius || 1;
    sun.target.position.copy(center);
    sun.position.copy(center).addScaledVector(TO_SUN, reach);
    const sides = { left: -reach, right: reach, top: reach, bottom: -reach };
    Object.assign(sun.shadow.camera, sides, { near: 0, far: 4 * reach }).updateProjectionMatrix();
    ground.position.copy(center).setY(bounds.min.y - reach / 500);
    ground.scale.setScalar(reach);
    this.renderer.shadowMap.needsUpdate = true;
    this.redraw();
  }

  private measure(): Vector2 {
    const size = new Vector2(this.host.clientWidth || 1, this.host.clientHeight || 1);
    this.rig.camera.aspect = size.x / size.y;
    return size;
  }

  private redraw(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      const { renderer, rig } = this;
      const size = this.measure();
      if (!size.equals(renderer.getSize(new Vector2())))
        renderer.setDrawingBufferSize(size.x, size.y, Math.min(devicePixelRatio, 2));
      if (this.models.length === 0) return;
      rig.clipTo(this.bounds);
      renderer.render(this.scene, rig.camera);
      this.listeners.onDraw();
    });
  }
}
