//! INI files.

use super::*;

enum Line<'a> {
    Section(&'a str),
    Entry(&'a str, &'a str),
    Other,
}

impl<'a> Line<'a> {
    fn parse(line: &'a str) -> Self {
        let line = line.trim();
        if let Some((name, _)) = line.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            return Self::Section(name.trim());
        }
        let entry = line.split_once('=').filter(|_| !line.starts_with([';', '#']));
        entry.map_or(Self::Other, |(key, value)| Self::Entry(key.trim(), value.trim()))
    }
}

/// Each line with the name of the section that it is in, in lower case.
/// LF, CRLF and CR all end a line.
fn split_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.strip_suffix('\r').unwrap_or(line).split('\r'))
}

fn lines(text: &str) -> impl Iterator<Item = (Option<String>, Line<'_>)> {
    split_lines(text).map(Line::parse).scan(None, |section, line| {
        if let Line::Section(name) = line {
            *section = Some(name.to_lowercase());
        }
        Some((section.clone(), line))
    })
}

/// The lines of one section, with their indexes.
fn section_lines<'a>(text: &'a str, section: &str) -> impl Iterator<Item = (usize, Line<'a>)> {
    let wanted = Some(section.to_lowercase());
    lines(text)
        .enumerate()
        .filter(move |(_, (name, _))| *name == wanted)
        .map(|(index, (_, line))| (index, line))
}

fn find_entry<'a>(text: &'a str, section: &str, key: &str) -> Option<(usize, &'a str, &'a str)> {
    let key = key.to_lowercase();
    let matches = section_lines(text, section).filter_map(|(index, line)| match line {
        Line::Entry(name, value) if name.to_lowercase() == key => Some((index, name, value)),
        _ => None,
    });
    matches.last()
}

fn read_if_present(vm: &Vm, path: &Path) -> Result<Str> {
    status(vm, path)?.map_or(Ok(Str::default()), |_| read_text(vm, path, Charset::Utf8))
}

/// A value from an INI file, or the empty string. Names are matched in any case.
///
/// ```cfml
/// path = getTempFile(getTempDirectory(), "settings");
/// fileWrite(path, "[db]#chr(10)#port = 5432");
/// writeOutput(getProfileString(path, "db", "port")); // expect: 5432
/// fileDelete(path);
/// ```
#[builtin]
fn get_profile_string(vm: &mut Vm, ini_path: Str, section: Str, entry: Str) -> Result<Str> {
    let path = locate(vm, &ini_path)?;
    Ok(find_entry(&read_if_present(vm, &path)?, &section, &entry).map_or("", |(_, _, value)| value).into())
}

/// For each section of an INI file, the list of its keys, all in lower case.
///
/// ```cfml
/// path = getTempFile(getTempDirectory(), "settings");
/// fileWrite(path, "[db]#chr(10)#host=here#chr(10)#port=5432");
/// writeOutput(getProfileSections(path).db); // expect: host,port
/// fileDelete(path);
/// ```
#[builtin]
fn get_profile_sections(vm: &mut Vm, ini_file: Str) -> Result<Struct> {
    let (path, _) = locate_existing(vm, &ini_file)?;
    let text = read_text(vm, &path, Charset::Utf8)?;
    let mut sections = indexmap::IndexMap::<_, indexmap::IndexSet<_>>::new();
    for (section, line) in lines(&text).filter_map(|(section, line)| Some((section?, line))) {
        let keys = sections.entry(section).or_default();
        if let Line::Entry(key, _) = line {
            keys.insert(key.to_lowercase());
        }
    }
    Ok(sections.into_iter().map(|(name, keys)| (name, Vec::from_iter(keys).join(","))).collect())
}

/// Sets a value in an INI file. Its other lines, comments too, stay as they are.
///
/// ```cfml
/// path = getTempFile(getTempDirectory(), "settings");
/// setProfileString(path, "db", "port", 5432);
/// writeOutput(getProfileString(path, "db", "port")); // expect: 5432
/// fileDelete(path);
/// ```
#[builtin]
fn set_profile_string(
    vm: &mut Vm,
    ini_path: Str,
    section: Str,
    entry: Str,
    value: Str,
) -> Result<&'static str> {
    if [&section, &entry, &value].iter().any(|text| text.contains(['\r', '\n'])) {
        return Err(Error::expression("an INI file can't hold a line break in a name or a value"));
    }
    let path = locate(vm, &ini_path)?;
    let text = read_if_present(vm, &path)?;
    let mut lines: Vec<_> = split_lines(&text).map(str::to_owned).collect();
    let last_of_section =
        section_lines(&text, &section).filter(|(_, line)| !matches!(line, Line::Other)).last();
    match (find_entry(&text, &section, &entry), last_of_section) {
        (Some((index, name, _)), _) => lines[index] = format!("{name}={value}"),
        (None, Some((index, _))) => lines.insert(index + 1, format!("{entry}={value}")),
        (None, None) => lines.extend([format!("[{section}]"), format!("{entry}={value}")]),
    }
    let ending = if text.contains("\r\n") { "\r\n" } else { LINE_END };
    vm.host.write(&path, (lines.join(ending) + ending).as_bytes()).or_fail(IO_ERROR, "write", &path)?;
    Ok("")
}
