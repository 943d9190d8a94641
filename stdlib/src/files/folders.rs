//! Creating, copying, renaming and deleting folders, and `cfdirectory`.

use super::filter::Filter;
use super::listing::{Listing, Shape, walk};
use super::transfer::NameConflict;
use super::*;

/// Whether a path names a folder. With `allowRealPath` false it must be absolute.
///
/// ```cfml
/// writeOutput(directoryExists("no-such-folder")); // expect: false
/// ```
#[builtin]
fn directory_exists(
    vm: &mut Vm,
    #[alias("absolute_path", "absolutePath")] path: Str,
    allow_real_path: Option<bool>,
) -> Result<bool> {
    Ok(contents::status_of_text(vm, &path, allow_real_path)?.is_some_and(|status| status.is_folder))
}

/// Creates a folder, and those above it unless `createPath` is false. One that exists is an error, unless
/// `ignoreExists` is true.
///
/// ```cfml
/// folder = getTempDirectory() & createUUID();
/// directoryCreate(folder & "/a/b");
/// writeOutput(directoryExists(folder & "/a")); // expect: true
/// directoryDelete(folder, true);
/// ```
#[builtin]
fn directory_create(
    vm: &mut Vm,
    path: Str,
    #[alias("doParent")] create_path: Option<bool>,
    ignore_exists: Option<bool>,
) -> Result<()> {
    let path = locate(vm, &path)?;
    match status(vm, &path)? {
        Some(status) if status.is_folder && ignore_exists == Some(true) => Ok(()),
        Some(_) => Err(Error::application(format!("[{}] already exists", path.display()))),
        None if create_path != Some(false) => {
            vm.host.create_folders(&path).or_fail(IO_ERROR, "create", &path)
        }
        None => vm.host.create_folder(&path).or_fail("java.nio.file.NoSuchFileException", "create", &path),
    }
}

/// Deletes a folder, which must be empty unless `recurse` is true. Links are deleted, not followed.
///
/// ```cfml
/// folder = getTempDirectory() & createUUID();
/// directoryCreate(folder & "/a");
/// directoryDelete(folder, true);
/// writeOutput(directoryExists(folder)); // expect: false
/// ```
#[builtin]
fn directory_delete(vm: &mut Vm, path: Str, #[alias("recursive")] recurse: Option<bool>) -> Result<()> {
    let path = locate_for_removal(vm, &path)?;
    vm.host.status(&path).or_fail(IO_ERROR, "find", &path)?;
    require_folder(vm, &path)?;
    let removed = if recurse == Some(true) { vm.host.remove_all(&path) } else { vm.host.remove(&path) };
    let is_full = removed.as_ref().is_err_and(|cause| cause.kind() == io::ErrorKind::DirectoryNotEmpty);
    removed.or_fail(if is_full { APPLICATION } else { IO_ERROR }, "delete", &path)
}

/// Moves a folder to a path that is free, or to a bare name beside it, and gives that path.
///
/// ```cfml
/// folder = getTempDirectory() & createUUID();
/// directoryCreate(folder & "/draft");
/// writeOutput(getFileFromPath(directoryRename(folder & "/draft", "final"))); // expect: final
/// directoryDelete(folder, true);
/// ```
#[builtin]
fn directory_rename(vm: &mut Vm, old_path: Str, new_path: Str, create_path: Option<bool>) -> Result<Str> {
    let source = locate_for_removal(vm, &old_path)?;
    require_folder(vm, &source)?;
    let target = locate_destination(vm, &new_path, &source)?;
    NameConflict::Error.resolve(vm, target.clone())?;
    if create_path != Some(false) {
        create_parent(vm, &target)?;
    }
    vm.host.rename(&source, &target).or_fail(
        IO_ERROR,
        &format!("move [{}] to", source.display()),
        &target,
    )?;
    Ok(path_text(&target))
}

struct FolderCopy {
    recurse: bool,
    filter: Filter,
    create_path: bool,
    conflict: NameConflict,
}

impl FolderCopy {
    fn run(self, vm: &mut Vm, source: &Path, destination: &str) -> Result<()> {
        require_folder(vm, source)?;
        let target = locate_destination(vm, destination, source)?;
        if self.conflict == NameConflict::Error {
            self.conflict.resolve(vm, target.clone())?;
        }
        if let Some(parent) = target.parent().filter(|_| !self.create_path) {
            require_folder(vm, parent)?;
        }
        // Listed first, so that a copy into the folder itself ends.
        let entries = walk(vm, source, self.recurse)?;
        vm.host.create_folders(&target).or_fail(APPLICATION, "create", &target)?;
        for entry in entries {
            let is_folder = entry.status.is_folder;
            if (is_folder && !self.recurse) || !self.filter.accepts(vm, &entry.path, is_folder)? {
                continue;
            }
            let copy = target.join(entry.path.strip_prefix(source).unwrap_or(Path::new("")));
            if is_folder {
                vm.host.create_folders(&copy).or_fail(APPLICATION, "create", &copy)?;
            } else if let Some(copy) = self.conflict.resolve(vm, copy)? {
                create_parent(vm, &copy)?;
                vm.host.copy(&entry.path, &copy).or_fail(APPLICATION, "copy", &entry.path)?;
            }
            vm.tick()?;
        }
        Ok(())
    }
}

/// Copies a folder's files, and with `recurse` its folders. `filter` is as for `directoryList`.
///
/// ```cfml
/// folder = getTempDirectory() & createUUID();
/// fileTouch(folder & "/site/index.cfm");
/// directoryCopy(folder & "/site", folder & "/backup");
/// writeOutput(fileExists(folder & "/backup/index.cfm")); // expect: true
/// directoryDelete(folder, true);
/// ```
#[builtin]
fn directory_copy(
    vm: &mut Vm,
    #[alias("directory")] source: Str,
    #[alias("newDirectory")] destination: Str,
    #[alias("recursive")] recurse: Option<bool>,
    filter: Option<&Value>,
    create_path: Option<bool>,
) -> Result<()> {
    let (source, filter) = (locate(vm, &source)?, Filter::new(filter, None)?);
    let (recurse, create_path) = (recurse.unwrap_or(false), create_path.unwrap_or(true));
    FolderCopy { recurse, filter, create_path, conflict: NameConflict::Overwrite }.run(
        vm,
        &source,
        &destination,
    )
}

#[derive(Clone, Copy)]
enum Action {
    List,
    Create,
    Delete,
    ForceDelete,
    Rename,
    Copy,
    Info,
}

const ACTIONS: [(&str, Action); 7] = [
    ("list", Action::List),
    ("create", Action::Create),
    ("delete", Action::Delete),
    ("forceDelete", Action::ForceDelete),
    ("rename", Action::Rename),
    ("copy", Action::Copy),
    ("info", Action::Info),
];

/// Does what the `directory` functions do. The actions are `list` (the default), `create`, `delete`,
/// `forceDelete`, `rename`, `copy` and `info`; a result goes to the variable `name`.
///
/// ```cfml
/// folder = getTempDirectory() & createUUID();
/// directory action="create" directory=folder & "/docs";
/// directory action="list" directory=folder name="entries";
/// writeOutput(entries.name & " " & entries.type); // expect: docs Dir
/// directory action="delete" directory=folder recurse=true;
/// ```
#[tag(scopes)]
fn cfdirectory(
    vm: &mut Vm,
    directory: Str,
    action: Option<Str>,
    #[alias("variable")] name: Option<Str>,
    list_info: Option<Str>,
    r#type: Option<Str>,
    filter: Option<&Value>,
    filter_delimiters: Option<Str>,
    sort: Option<Str>,
    recurse: Option<bool>,
    mode: Option<Str>,
    new_directory: Option<Str>,
    destination: Option<Str>,
    name_conflict: Option<Str>,
    create_path: Option<bool>,
) -> Result<()> {
    let word = action.unwrap_or_else(|| "list".into());
    let (path, filter) = (locate(vm, &directory)?, Filter::new(filter, filter_delimiters.as_deref())?);
    let (conflict, recurse) = (NameConflict::named(name_conflict)?, recurse.unwrap_or(false));
    let destination = required(given(destination).or(new_directory), "newDirectory", &word);
    let result: Value = match choice(APPLICATION, "action", &word, &ACTIONS)? {
        Action::List => {
            let names_only = list_info.is_some_and(|word| word.trim().eq_ignore_ascii_case("name"));
            let shape = if names_only { Shape::QueryOfNames } else { Shape::Query };
            Listing { shape, recurse, filter, sort, kind: r#type }.of(vm, &path)?
        }
        Action::Create => {
            let mode = given(mode).map(|mode| info::parse_mode(&mode)).transpose()?;
            directory_create(vm, directory, create_path, Some(conflict == NameConflict::Skip))?;
            return mode.map_or(Ok(()), |mode| info::set_mode(vm, &path, mode));
        }
        Action::Delete => return directory_delete(vm, directory, Some(recurse)),
        Action::ForceDelete => return directory_delete(vm, directory, Some(true)),
        Action::Rename => directory_rename(vm, directory, destination?, create_path)?.into(),
        Action::Copy => {
            let copy = FolderCopy { recurse, filter, create_path: create_path.unwrap_or(true), conflict };
            return copy.run(vm, &path, &destination?);
        }
        Action::Info => info::describe_folder(vm, &path)?.into(),
    };
    given(name).map_or(Ok(()), |name| vm.set_variable(&name, result))
}
