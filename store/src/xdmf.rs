//! An XDMF index, through which ParaView reads a policy's snapshots where they lie.
//!
//! The index lists the mesh's cells. XDMF's structured grids would leave a gap in a mesh that closes
//! on itself.

use std::path::Path;

use crate::hdf5::{self, Header};
use crate::{FIELDS, FORMAT, Mesh, PolicyFolder, Result, Snapshots, VERSION, write_bytes};

/// The dataset of `mesh.h5` that holds the nodes' positions with the body at rest.
const POINTS: &str = "points";

/// Writes `snapshots.xdmf` and `mesh.h5`, if the policy has snapshots.
pub fn write_xdmf(folder: &PolicyFolder, policy: &str, case: &str) -> Result<()> {
    let files = folder.snapshot_files()?;
    let Some(last_file) = files.last() else { return Ok(()) };
    let last_batch = Snapshots::read(last_file)?;
    let mesh = &last_batch.mesh;
    let mut body_positions = Vec::new();
    if last_batch.body_moves() {
        for path in &files {
            for [x, y, ..] in Snapshots::read(path)?.body {
                body_positions.push([x, y]);
            }
        }
    }
    write_geometry(
        &folder.mesh(),
        Header { content: "mesh", policy, case },
        mesh,
        &body_positions,
    )?;

    let mut text = format!(
        r#"<?xml version="1.0"?>
<Xdmf Version="2.0">
<Information Name="format" Value="{FORMAT}"/><Information Name="wakelab" Value="{VERSION}"/>
<Domain><Grid Name="snapshots" GridType="Collection" CollectionType="Temporal">
"#
    );
    let cell_count = mesh.cells().len();
    // This counts the snapshots of all files, and `instant` those of one.
    let mut snapshot = 0;
    for path in &files {
        let times = Snapshots::read_times(path)?;
        for (instant, time) in times.iter().enumerate() {
            let points = if snapshot < body_positions.len() {
                moved_points(snapshot)
            } else {
                POINTS.into()
            };
            text += &format!("<Grid Name=\"flow\"><Time Value=\"{time}\"/>\n");
            text += &geometry_elements(cell_count, mesh.node_count(), &points);
            text += &field_elements(path, mesh, instant, times.len());
            text += "</Grid>\n";
            snapshot += 1;
        }
    }
    write_bytes(&folder.xdmf(), text + "</Grid></Domain>\n</Xdmf>\n")
}

/// The dataset that holds the nodes' positions at one snapshot of a moving body.
fn moved_points(snapshot: usize) -> String {
    format!("{POINTS}_{snapshot}")
}

/// Writes the nodes and the cells, and the nodes again for each position of a moving body.
fn write_geometry(
    path: &Path,
    header: Header,
    mesh: &Mesh,
    body_positions: &[[f64; 2]],
) -> Result<()> {
    let points: Vec<[f64; 2]> = (0..mesh.node_count()).map(|node| mesh.position(node)).collect();
    let shape = [points.len(), 2];
    let cells = mesh.cells();
    let corners: Vec<i32> = cells.as_flattened().iter().map(|&node| node as i32).collect();
    hdf5::write(path, header, |file| {
        hdf5::write_numbers(file, POINTS, &shape, points.as_flattened(), "D")?;
        for (snapshot, [body_x, body_y]) in body_positions.iter().enumerate() {
            let moved: Vec<[f64; 2]> =
                points.iter().map(|[x, y]| [x + body_x, y + body_y]).collect();
            hdf5::write_numbers(file, &moved_points(snapshot), &shape, moved.as_flattened(), "D")?;
        }
        let dataset = file.new_dataset::<i32>().shape([cells.len() as u64, 4]).create("cells")?;
        dataset.write_raw(&corners)?;
        hdf5::set_attribute(&dataset, "units", "1")
    })
}

/// The XML that points to the cells, and to the nodes in the dataset `points`.
fn geometry_elements(cell_count: usize, node_count: usize, points: &str) -> String {
    format!(
        r#"<Topology TopologyType="Quadrilateral" NumberOfElements="{cell_count}"><DataItem Format="HDF" NumberType="Int" Dimensions="{cell_count} 4">mesh.h5:/cells</DataItem></Topology>
<Geometry GeometryType="XY"><DataItem Format="HDF" Precision="8" Dimensions="{node_count} 2">mesh.h5:/{points}</DataItem></Geometry>
"#
    )
}

/// The XML that points to each field at one of the `instants` in the batch at `path`.
fn field_elements(path: &Path, mesh: &Mesh, instant: usize, instants: usize) -> String {
    let file = path.file_name().unwrap_or_default().display();
    let [rows, columns] = mesh.shape();
    let mut text = String::new();
    for [name, ..] in FIELDS {
        text += &format!(
            r#"<Attribute Name="{name}" Center="Node"><DataItem ItemType="HyperSlab" Dimensions="1 {rows} {columns}"><DataItem Format="XML" NumberType="Int" Dimensions="3 3">{instant} 0 0 1 1 1 1 {rows} {columns}</DataItem><DataItem Format="HDF" Precision="4" Dimensions="{instants} {rows} {columns}">{file}:/{name}</DataItem></DataItem></Attribute>
"#
        );
    }
    text
}
