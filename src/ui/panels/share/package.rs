//! A SCORM 1.2 package: the one-file page, and a manifest that names it.

use std::io::{Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::figures::svg::escaped;
use crate::figures::text::shorten;
use crate::formats::fingerprint;

/// The standard allows a title 200 characters.
const MAX_TITLE: usize = 190;

/// `lesson` is any text that tells the lesson from others.
pub fn write(title: &str, lesson: &str, page: &str) -> Vec<u8> {
    let manifest = manifest(&escaped(&shorten(title, MAX_TITLE)), &fingerprint(lesson.as_bytes()));
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    let written = [("imsmanifest.xml", &*manifest), ("index.html", page)].iter().try_for_each(|(name, text)| {
        archive.start_file(name, options)?;
        Ok(archive.write_all(text.as_bytes())?)
    });
    written.and_then(|()| archive.finish()).expect("writing to memory cannot fail").into_inner()
}

fn manifest(title: &str, identifier: &str) -> String {
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<manifest identifier="ctbn-{identifier}" version="1"
  xmlns="http://www.imsproject.org/xsd/imscp_rootv1p1p2" xmlns:adlcp="http://www.adlnet.org/xsd/adlcp_rootv1p2">
  <metadata>
    <schema>ADL SCORM</schema>
    <schemaversion>1.2</schemaversion>
  </metadata>
  <organizations default="course">
    <organization identifier="course">
      <title>{title}</title>
      <item identifier="lesson" identifierref="page">
        <title>{title}</title>
      </item>
    </organization>
  </organizations>
  <resources>
    <resource identifier="page" type="webcontent" adlcp:scormtype="sco" href="index.html">
      <file href="index.html"/>
    </resource>
  </resources>
</manifest>
"#
    )
}
