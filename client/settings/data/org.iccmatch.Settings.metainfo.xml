<?xml version="1.0" encoding="UTF-8"?>
<component type="desktop-application">
  <id>org.iccmatch.Settings</id>
  <metadata_license>MIT</metadata_license>
  <project_license>MIT</project_license>
  <name>Papers and Profiles</name>
  <summary>Print with the right colour profile for each paper</summary>
  <description>
    <p>
      Drop a paper maker's download on this window, and its papers appear in a Paper menu in your print dialogs.
      Choosing one there sets its ICC profile, the driver's medium, the black ink and the rendering intent.
    </p>
    <ul>
      <li>See which of a printer's media have no profile yet</li>
      <li>Compare a paper's gamut with sRGB, Adobe RGB or another paper</li>
      <li>Soft proof your own photos</li>
      <li>Read what would happen to a file before you print it</li>
    </ul>
  </description>
  <launchable type="desktop-id">org.iccmatch.Settings.desktop</launchable>
  <provides>
    <binary>iccmatch-settings</binary>
    <mediatype>application/vnd.iccprofile</mediatype>
  </provides>
  <translation type="gettext">iccmatch</translation>
  <content_rating type="oars-1.1"/>
  <releases>
    <release version="1.1.0" date="2026-12-26"/>
    <release version="1.0.0" date="2026-12-20"/>
  </releases>
</component>
