//! An XDMF index, through which ParaView reads a policy's snapshots where they lie.
//!
//! A structured grid would leave a gap between the last angle and the first. So the mesh lists its
//! cells, the last of each ring among them.

use crate::{FIELDS, FORMAT, PolicyFolder, Result, Snapshots, VERSION, hdf5, write_bytes};

/// A moving body's mesh has points of its own for each of its `centres`.
fn write_mesh(
    folder: &PolicyFolder,
    grid: &Snapshots,
    centres: &[[f64; 4]],
    [policy, case]: [&str; 2],
) -> Result<()> {
    let (rings, angles) = (grid.radii.len(), grid.thetas.len());
    let place = |&radius: &f64| {
        grid.thetas.iter().flat_map(move |theta| [radius * theta.cos(), radius * theta.sin()])
    };
    let points: Vec<f64> = grid.radii.iter().flat_map(place).collect();
    let corners = |point: usize| {
        let next = point - point % angles + (point + 1) % angles;
        [point, point + angles, next + angles, next].map(|corner| corner as i32)
    };
    let cells: Vec<i32> = (0..(rings - 1) * angles).flat_map(corners).collect();
    hdf5::write(&folder.mesh(), ["mesh", policy, case], |file| {
        hdf5::write_numbers(file, "points", &[rings * angles, 2], &points, "D")?;
        for (instant, centre) in centres.iter().enumerate() {
            let moved: Vec<f64> =
                points.iter().zip(centre[..2].iter().cycle()).map(|(a, b)| a + b).collect();
            hdf5::write_numbers(
                file,
                &format!("points_{instant}"),
                &[rings * angles, 2],
                &moved,
                "D",
            )?;
        }
        let dataset =
            file.new_dataset::<i32>().shape([cells.len() as u64 / 4, 4]).create("cells")?;
        dataset.write_raw(&cells)?;
        hdf5::describe(&dataset, "units", "1")
    })
}

/// Writes `snapshots.xdmf` and its mesh, if the policy has snapshots.
pub fn write_xdmf(folder: &PolicyFolder, policy: &str, case: &str) -> Result<()> {
    let files = folder.snapshot_files()?;
    let Some(last) = files.last() else { return Ok(()) };
    let grid = Snapshots::read(last)?;
    let mut centres = Vec::new();
    for path in files.iter().filter(|_| !grid.body.is_empty()) {
        centres.extend(Snapshots::read(path)?.body);
    }
    write_mesh(folder, &grid, &centres, [policy, case])?;
    let (rings, angles) = (grid.radii.len(), grid.thetas.len());
    let (points, cells) = (rings * angles, (rings - 1) * angles);
    let mesh = |dataset: &str| {
        format!(
            r#"<Topology TopologyType="Quadrilateral" NumberOfElements="{cells}"><DataItem Format="HDF" NumberType="Int" Dimensions="{cells} 4">mesh.h5:/cells</DataItem></Topology>
<Geometry GeometryType="XY"><DataItem Format="HDF" Precision="8" Dimensions="{points} 2">mesh.h5:/{dataset}</DataItem></Geometry>"#
        )
    };
    let mut text = format!(
        r#"<?xml version="1.0"?>
<Xdmf Version="2.0">
<Information Name="format" Value="{FORMAT}"/><Information Name="wakelab" Value="{VERSION}"/>
<Domain><Grid Name="snapshots" GridType="Collection" CollectionType="Temporal">
"#
    );
    let mut moved = (0..centres.len()).map(|instant| format!("points_{instant}"));
    for path in &files {
        let (times, file) =
            (Snapshots::read_times(path)?, path.file_name().unwrap_or_default().display());
        for (instant, time) in times.iter().enumerate() {
            let mesh = mesh(moved.next().as_deref().unwrap_or("points"));
            text += &format!("<Grid Name=\"flow\"><Time Value=\"{time}\"/>\n{mesh}\n");
            for [name, ..] in FIELDS {
                text += &format!(
                    r#"<Attribute Name="{name}" Center="Node"><DataItem ItemType="HyperSlab" Dimensions="1 {rings} {angles}"><DataItem Format="XML" NumberType="Int" Dimensions="3 3">{instant} 0 0 1 1 1 1 {rings} {angles}</DataItem><DataItem Format="HDF" Precision="4" Dimensions="{} {rings} {angles}">{file}:/{name}</DataItem></DataItem></Attribute>
"#,
                    times.len()
                );
            }
            text += "</Grid>\n";
        }
    }
    write_bytes(&folder.xdmf(), text + "</Grid></Domain>\n</Xdmf>\n")
}
