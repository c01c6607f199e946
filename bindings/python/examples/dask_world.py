"""Finds the highest peak of a world that no one process holds. Give `Client` an address to use many machines."""

from dask.distributed import Client

from wgpu_perlin import Sampler

SIDE = 512


def peak(world: Sampler, position: tuple[int, int]) -> float:
    return float(world.chunk(position, SIDE).max())


if __name__ == "__main__":
    world = Sampler(octaves=8, seed=7, period=65536)
    with Client(n_workers=2, dashboard_address=None) as client:
        peaks = [client.submit(peak, world, (x, y)) for x in range(8) for y in range(8)]
        print(client.submit(max, peaks).result())
