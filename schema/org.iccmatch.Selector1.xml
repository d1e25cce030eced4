<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- Members may be added; none may change or go.
     The text of an argument must stay on one line, or gdbus-codegen cuts it short. -->
<node name="/org/iccmatch/Selector1">
  <!--
      org.iccmatch.Selector1:
      @short_description: Chooses the installed ICC profile or device link for a job.

      The manual page org.iccmatch.Selector1(5) describes the options, the keys of each object, the codes
      and the errors.
  -->
  <interface name="org.iccmatch.Selector1">
    <!--
        Select:
        @conditions: What the job needs, such as printer or paper, by any name that the registry knows.
        @options: Takes limit, offset, ignore-unknown, media-label, driver-options, unattended, reader, among, paper, locale and strict-options.
        @verdict: One of exact, closest, ambiguous and none.
        @matches: The match objects, best first.
        @rejected: If nothing matches: the nearest profiles, or those that were refused.

        Chooses the profile that fits a job best. If several tie, it gives them all.
    -->
    <method name="Select">
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="verdict" type="s" direction="out"/>
      <arg name="matches" type="aa{sv}" direction="out"/>
      <arg name="rejected" type="aa{sv}" direction="out"/>
    </method>

    <!--
        FindLinks:
        @source: A profile, a named space such as space:srgb, or empty for any.
        @destination: A profile, a named space, or empty for any.
        @conditions: What the job needs, such as printer or paper, by any name that the registry knows.
        @options: Takes limit, offset, ignore-unknown, media-label, driver-options, unattended, reader, chain, source-profiles, destination-profiles, locale and strict-options.
        @verdict: One of exact, closest, ambiguous and none.
        @matches: The match objects, best first.
        @rejected: If nothing matches: the nearest links, or those that were refused.

        Chooses among the device links between two profiles. Without conditions, it lists them all.
    -->
    <method name="FindLinks">
      <arg name="source" type="s" direction="in"/>
      <arg name="destination" type="s" direction="in"/>
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="verdict" type="s" direction="out"/>
      <arg name="matches" type="aa{sv}" direction="out"/>
      <arg name="rejected" type="aa{sv}" direction="out"/>
    </method>

    <!--
        List:
        @conditions: What the profiles must fit. Empty for all.
        @options: Takes limit, offset, ignore-unknown, media-label, driver-options, locale and strict-options.
        @profiles: The profile objects, by path or, with conditions, best first.

        Lists the installed profiles, one page at a time.
    -->
    <method name="List">
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="profiles" type="aa{sv}" direction="out"/>
    </method>

    <!--
        Get:
        @profile: An ID, an absolute path, or a unique file name or description.
        @options: Takes printer, media, locale and strict-options.
        @details: The profile object.

        Describes one profile.
    -->
    <method name="Get">
      <arg name="profile" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="details" type="a{sv}" direction="out"/>
    </method>

    <!--
        Values:
        @name: The name of a fact, such as paper.
        @conditions: What the profiles must fit. A condition on the name itself is ignored.
        @options: Takes limit, offset, ignore-unknown, media-label, driver-options, locale and strict-options.
        @values: Each value, with its display text and the number of profiles that have it.

        Lists the values that profiles have for one name, as a menu would offer them.
    -->
    <method name="Values">
      <arg name="name" type="s" direction="in"/>
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="values" type="aa{sv}" direction="out"/>
    </method>

    <!--
        Open:
        @profile: An ID, an absolute path, or a unique file name or description.
        @file: A read-only descriptor.

        Opens a profile's file, if the caller could read it anyway.
    -->
    <method name="Open">
      <arg name="profile" type="s" direction="in"/>
      <arg name="file" type="h" direction="out"/>
    </method>

    <!--
        Read:
        @profile: An ID, an absolute path, or a unique file name or description.
        @options: Takes offset, locale and strict-options.
        @bytes: At most 1 MiB. Empty at the end of the file.

        Reads part of a profile's file, for callers that may not take a descriptor.
    -->
    <method name="Read">
      <arg name="profile" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="bytes" type="ay" direction="out"/>
    </method>

    <!--
        Assign:
        @profile: An ID, an absolute path, or a unique file name or description.
        @facts: The new values of each name, separated by line feeds.

        Stores facts about a profile without changing its file. On the system bus it needs the polkit action
        org.iccmatch.assign.
    -->
    <method name="Assign">
      <arg name="profile" type="s" direction="in"/>
      <arg name="facts" type="a{ss}" direction="in"/>
    </method>

    <!--
        Unassign:
        @profile: An ID, an absolute path, or a unique file name or description.
        @names: What to remove. Each is NAME, NAME=VALUE, or * for everything.

        Removes facts that were assigned. It needs the same authorisation as Assign.
    -->
    <method name="Unassign">
      <arg name="profile" type="s" direction="in"/>
      <arg name="names" type="as" direction="in"/>
    </method>

    <!--
        Rescan:

        Reads the settings and all folders again, and returns when that is done. On the system bus it needs
        the polkit action org.iccmatch.rescan.
    -->
    <method name="Rescan"/>

    <!--
        Export:
        @options: Takes all-sources, locale and strict-options.
        @table: A CSV table.

        Returns the service's own assignments and papers.
    -->
    <method name="Export">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="table" type="s" direction="out"/>
    </method>

    <!--
        Import:
        @table: A CSV table, as Export gives it.
        @options: Takes dry-run, merge, force, report-limit, locale and strict-options.
        @report: What was changed, and which profiles are not installed.

        Stores all assignments of a table, or none. Unless it is a dry run, it needs the same authorisation
        as Assign.
    -->
    <method name="Import">
      <arg name="table" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
    </method>

    <!--
        ExportFile:
        @options: Takes all-sources, locale and strict-options.
        @table: A descriptor that holds the CSV table.

        Works as Export does, for a table that is too long for a message.
    -->
    <method name="ExportFile">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="table" type="h" direction="out"/>
    </method>

    <!--
        ImportFile:
        @table: A descriptor from memfd_create() that holds the CSV table as UTF-8.
        @options: Takes dry-run, merge, force, report-limit, locale and strict-options.
        @report: What was changed, as far as it fits the message.
        @whole_report: A descriptor that holds the whole report as JSON. It is empty if nothing was cut.

        Works as Import does, for a table that is too long for a message.
    -->
    <method name="ImportFile">
      <arg name="table" type="h" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
      <arg name="whole_report" type="h" direction="out"/>
    </method>

    <!--
        ListPapers:
        @queue: A queue's name, or empty for all papers.
        @options: Takes limit, offset, locale and strict-options.
        @papers: The paper objects, by queue and label.

        Lists papers with their profiles and settings, and says which are loaded. It fails while some
        assignments are unavailable.
    -->
    <method name="ListPapers">
      <arg name="queue" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="papers" type="aa{sv}" direction="out"/>
    </method>

    <!--
        SetPapers:
        @papers: The changes. One with an id changes or removes that paper, and one without adds a paper.
        @options: Takes dry-run, force, locale and strict-options.
        @report: The ID of each paper, and what was changed.

        Makes all changes, or none. Unless it is a dry run, it needs the same authorisation as Assign.
    -->
    <method name="SetPapers">
      <arg name="papers" type="aa{sv}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
    </method>

    <!--
        LoadPaper:
        @queue: The queue whose printer has the paper.
        @paper: The paper's ID, label or keyword. Empty to unload all of the queue's papers.
        @options: Takes unload, locale and strict-options.

        Says which paper is in the printer now, in place of the one that was in the same tray. On the system
        bus it needs the polkit action org.iccmatch.load.
    -->
    <method name="LoadPaper">
      <arg name="queue" type="s" direction="in"/>
      <arg name="paper" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
    </method>

    <!--
        Check:
        @options: Takes limit, offset, locale and strict-options.
        @files: The path and the problem objects of each file.

        Finds the problems of the scanned files, one page at a time.
    -->
    <method name="Check">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="files" type="aa{sv}" direction="out"/>
    </method>

    <!--
        Status:
        @options: Takes wait, limit, locale and strict-options.
        @status: The state, the folders, the counts and the problems of the service.

        Describes the service. It answers even during a scan.
    -->
    <method name="Status">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="status" type="a{sv}" direction="out"/>
    </method>

    <!--
        Registry:
        @name: One name, or empty for all.
        @options: Takes locale and strict-options.
        @entries: The registry's entries.

        Describes the names that facts and conditions may have, with their values.
    -->
    <method name="Registry">
      <arg name="name" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="entries" type="aa{sv}" direction="out"/>
    </method>

    <!--
        Normalize:
        @facts: Names and values as a person would type them.
        @options: Takes more-facts, force, locale and strict-options.
        @entries: Each fact as a meta tag would hold it.

        Checks facts against the registry. It stores nothing.
    -->
    <method name="Normalize">
      <arg name="facts" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="entries" type="aa{sv}" direction="out"/>
    </method>

    <!--
        Changed:
        @generation: The new value of the Generation property.

        Is sent when answers may have changed. A burst of changes gives one signal.
    -->
    <signal name="Changed">
      <arg name="generation" type="t"/>
    </signal>

    <!--
        Version:

        The version of iccmatch.
    -->
    <property name="Version" type="s" access="read"/>

    <!--
        Generation:

        A number that grows whenever answers may have changed.
    -->
    <property name="Generation" type="t" access="read"/>

    <!--
        ProfileCount:

        The number of installed profiles. Copies count once.
    -->
    <property name="ProfileCount" type="u" access="read"/>

    <!--
        Directories:

        The folders and files that are scanned.
    -->
    <property name="Directories" type="as" access="read"/>
  </interface>
</node>
