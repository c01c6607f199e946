// A material on a plane or a globe, under lights. This file and three.js load when they are first needed.

import * as three from "three";
import { OrbitControls } from "three/addons/controls/OrbitControls.js";
import type { Picture } from "../protocol";

type Maps = Record<"color" | "normal" | "orm" | "height", Picture> & { emission: Picture | undefined };
type Shape = "Plane" | "Globe";

const PLANE_WIDTH = 2;
const KEY_TURN = 0.15;

function texture({ image }: Picture, colorSpace: three.ColorSpace, repeatsAround: number): three.DataTexture {
  const made = new three.DataTexture(image.data, image.width, image.height);
  made.setValues({
    colorSpace,
    flipY: true,
    generateMipmaps: true,
    minFilter: three.LinearMipmapLinearFilter,
    magFilter: three.LinearFilter,
    wrapS: repeatsAround > 1 ? three.RepeatWrapping : three.ClampToEdgeWrapping,
    anisotropy: 4,
  });
  made.repeat.x = repeatsAround;
  made.needsUpdate = true;
  return made;
}

/** A sky that is bright above and dark below, for metal to reflect. */
function sky(): three.DataTexture {
  const [width, height] = [64, 32];
  const rgba = new Uint8Array(4 * width * height).map((_, index) =>
    index % 4 === 3 ? 255 : 40 + (200 * Math.floor(index / (4 * width))) / height,
  );
  const made = new three.DataTexture(rgba, width, height);
  made.setValues({ mapping: three.EquirectangularReflectionMapping, magFilter: three.LinearFilter });
  made.needsUpdate = true;
  return made;
}

export class LitView {
  private readonly renderer: three.WebGLRenderer;
  private readonly scene = new three.Scene();
  private readonly camera = new three.PerspectiveCamera(35);
  private readonly controls: OrbitControls;
  private readonly material = new three.MeshStandardMaterial({ metalness: 1, transparent: true });
  private readonly meshes: Record<Shape, three.Mesh> = {
    Plane: new three.Mesh(new three.PlaneGeometry(PLANE_WIDTH, PLANE_WIDTH, 192, 192), this.material),
    Globe: new three.Mesh(new three.SphereGeometry(1, 96, 48), this.material),
  };
  private textures: three.Texture[] = [];
  private shape: Shape | undefined;

  constructor(private readonly canvas: HTMLCanvasElement) {
    this.renderer = new three.WebGLRenderer({ canvas, antialias: true, alpha: true });
    this.meshes.Plane.rotateX(-Math.PI / 2);
    // The sun goes with the camera, so the side in view is the lit one.
    const sun = new three.DirectionalLight(0xfff6e8, 2.4);
    sun.position.set(-4, 2, -1.5);
    this.scene.add(this.camera.add(sun), this.meshes.Plane, this.meshes.Globe);
    this.scene.environment = sky();
    this.scene.environmentIntensity = 0.6;

    this.controls = new OrbitControls(this.camera, canvas);
    Object.assign(this.controls, { enablePan: false, minDistance: 1.3, maxDistance: 8 });
    this.controls.addEventListener("change", () => this.draw());
    canvas.addEventListener("keydown", (event) => this.turn(event));
    new ResizeObserver(() => this.draw()).observe(canvas);
  }

  private turn(event: KeyboardEvent): void {
    if (!event.key.startsWith("Arrow")) return;
    event.preventDefault();
    const angle = ["ArrowLeft", "ArrowUp"].includes(event.key) ? KEY_TURN : -KEY_TURN;
    if (["ArrowLeft", "ArrowRight"].includes(event.key)) this.controls.rotateLeft(angle);
    else this.controls.rotateUp(angle);
  }

  show(shape: Shape, maps: Maps): void {
    // A flat texture with no form for a globe goes twice around it, which keeps its texels square at the equator.
    const repeats = shape === "Globe" && !maps.color.isGlobe ? 2 : 1;
    const color = texture(maps.color, three.SRGBColorSpace, repeats);
    const data = (picture: Picture) => texture(picture, three.NoColorSpace, repeats);
    const [normal, orm, height] = [data(maps.normal), data(maps.orm), data(maps.height)];
    const emission = maps.emission ? texture(maps.emission, three.SRGBColorSpace, repeats) : null;
    const tallness = shape === "Plane" ? Math.min(PLANE_WIDTH * maps.height.relief, 1) : 0;
    // The shader is chosen by which maps there are, and the canvas may have been drawn with none.
    if (!this.material.map || !this.material.emissiveMap !== !emission) this.material.needsUpdate = true;
    this.material.setValues({
      map: color,
      emissive: emission ? 0xffffff : 0,
      emissiveMap: emission,
      normalMap: normal,
      aoMap: orm,
      roughnessMap: orm,
      metalnessMap: orm,
      displacementMap: height,
      displacementScale: tallness,
      displacementBias: -tallness / 2,
    });
    this.textures.forEach((old) => old.dispose());
    this.textures = [color, normal, orm, height, emission].filter((map) => map !== null);

    const aspect = maps.color.image.width / maps.color.image.height;
    this.meshes.Plane.scale.set(Math.min(aspect, 1), Math.min(1 / aspect, 1), 1);
    this.meshes.Plane.visible = shape === "Plane";
    this.meshes.Globe.visible = shape === "Globe";
    if (shape !== this.shape) {
      this.shape = shape;
      this.camera.position.setFromSphericalCoords(shape === "Plane" ? 4.6 : 3.8, shape === "Plane" ? 0.85 : 1.3, 0.25);
      this.controls.update();
    }
    this.draw();
  }

  private draw(): void {
    const { clientWidth: width, clientHeight: height } = this.canvas;
    if (width === 0 || height === 0) return;
    this.renderer.setPixelRatio(devicePixelRatio);
    this.renderer.setSize(width, height, false);
    this.camera.aspect = width / height;
    this.camera.zoom = Math.min(this.camera.aspect, 1);
    this.camera.updateProjectionMatrix();
    this.renderer.render(this.scene, this.camera);
  }
}
