// The XML that tells ParaView and VisIt how the datasets of an HDF5 file make a series of grids.

import type { Vec3 } from "../../math/tensor.js";

export interface Series {
  file: string;
  cells: Vec3;
  origin: Vec3;
  spacing: Vec3;
  /** Frame n is the group /frames/n. */
  times: number[];
  /** The number of components of each dataset, which are its last index. */
  datasets: Record<string, number>;
}

export function toXdmf({ file, cells, origin, spacing, times, datasets }: Series): string {
  const zyx = (values: Vec3): string => values.toReversed().join(" ");
  const triple = (values: Vec3): string =>
    `        <DataItem Dimensions="3" NumberType="Float" Precision="8" Format="XML">${zyx(values)}</DataItem>`;
  const attribute = (frame: number, name: string, components: number): string[] => [
    `      <Attribute Name="${name}" AttributeType="${components > 1 ? "Vector" : "Scalar"}" Center="Node">`,
    `        <DataItem Dimensions="${zyx(cells)}${components > 1 ? ` ${components}` : ""}" NumberType="Float" Precision="4" Format="HDF">${file}:/frames/${frame}/${name}</DataItem>`,
    "      </Attribute>",
  ];
  const frames = times.flatMap((time, frame) => [
    `    <Grid Name="frame ${frame}" GridType="Uniform">`,
    `      <Time Value="${time}"/>`,
    `      <Topology TopologyType="3DCoRectMesh" Dimensions="${zyx(cells)}"/>`,
    '      <Geometry GeometryType="ORIGIN_DXDYDZ">',
    triple(origin),
    triple(spacing),
    "      </Geometry>",
    ...Object.entries(datasets).flatMap(([name, components]) => attribute(frame, name, components)),
    "    </Grid>",
  ]);
  return [
    '<?xml version="1.0"?>',
    '<Xdmf Version="2.0">',
    '  <Domain><Grid Name="evolution" GridType="Collection" CollectionType="Temporal">',
    ...frames,
    "  </Grid></Domain>",
    "</Xdmf>\n",
  ].join("\n");
}
