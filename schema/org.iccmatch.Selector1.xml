<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE node PUBLIC "-//freedesktop//DTD D-BUS Object Introspection 1.0//EN"
 "http://www.freedesktop.org/standards/dbus/1.0/introspect.dtd">
<!-- Described in org.iccmatch.Selector1(5). Members may be added; none may change or go. -->
<node name="/org/iccmatch/Selector1">
  <interface name="org.iccmatch.Selector1">
    <method name="Select">
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="verdict" type="s" direction="out"/>
      <arg name="matches" type="aa{sv}" direction="out"/>
      <arg name="rejected" type="aa{sv}" direction="out"/>
    </method>
    <method name="FindLinks">
      <arg name="source" type="s" direction="in"/>
      <arg name="destination" type="s" direction="in"/>
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="verdict" type="s" direction="out"/>
      <arg name="matches" type="aa{sv}" direction="out"/>
      <arg name="rejected" type="aa{sv}" direction="out"/>
    </method>
    <method name="List">
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="profiles" type="aa{sv}" direction="out"/>
    </method>
    <method name="Get">
      <arg name="profile" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="details" type="a{sv}" direction="out"/>
    </method>
    <method name="Values">
      <arg name="name" type="s" direction="in"/>
      <arg name="conditions" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="values" type="aa{sv}" direction="out"/>
    </method>
    <method name="Open">
      <arg name="profile" type="s" direction="in"/>
      <arg name="file" type="h" direction="out"/>
    </method>
    <method name="Read">
      <arg name="profile" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="bytes" type="ay" direction="out"/>
    </method>
    <method name="Assign">
      <arg name="profile" type="s" direction="in"/>
      <arg name="facts" type="a{ss}" direction="in"/>
    </method>
    <method name="Unassign">
      <arg name="profile" type="s" direction="in"/>
      <arg name="names" type="as" direction="in"/>
    </method>
    <method name="Rescan"/>
    <method name="Export">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="table" type="s" direction="out"/>
    </method>
    <method name="Import">
      <arg name="table" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
    </method>
    <method name="ExportFile">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="table" type="h" direction="out"/>
    </method>
    <method name="ImportFile">
      <arg name="table" type="h" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="report" type="a{sv}" direction="out"/>
      <arg name="whole_report" type="h" direction="out"/>
    </method>
    <method name="Check">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="files" type="aa{sv}" direction="out"/>
    </method>
    <method name="Status">
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="status" type="a{sv}" direction="out"/>
    </method>
    <method name="Registry">
      <arg name="name" type="s" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="entries" type="aa{sv}" direction="out"/>
    </method>
    <method name="Normalize">
      <arg name="facts" type="a{ss}" direction="in"/>
      <arg name="options" type="a{sv}" direction="in"/>
      <arg name="entries" type="aa{sv}" direction="out"/>
    </method>
    <signal name="Changed">
      <arg name="generation" type="t"/>
    </signal>
    <property name="Version" type="s" access="read"/>
    <property name="Generation" type="t" access="read"/>
    <property name="ProfileCount" type="u" access="read"/>
    <property name="Directories" type="as" access="read"/>
  </interface>
</node>
