# The lab and the scheduler in a VirtualBox machine. See docs/deployment.md.

def number(name, default)
  text = ENV.fetch(name, default.to_s)
  abort "#{name} must be a whole number, but is `#{text}`." unless text.match?(/\A\d+\z/)
  text.to_i
end

project = File.expand_path(ENV.fetch('FAREHOUSE_PROJECT', '.'), __dir__)
incoming = File.expand_path(ENV.fetch('FAREHOUSE_INCOMING', 'incoming'), project)
port_base = number('FAREHOUSE_PORT_BASE', 0)
memory = number('FAREHOUSE_VM_MEMORY', 6144)
cpus = number('FAREHOUSE_VM_CPUS', 2)

Vagrant.configure('2') do |config|
  config.vm.box = 'bento/debian-12'
  config.vm.hostname = 'farehouse'

  config.vm.provider 'virtualbox' do |machine|
    machine.memory = memory
    machine.cpus = cpus
  end

  # In the order of their offsets from FAREHOUSE_PORT_BASE. The services have no authentication: loopback only.
  { webhdfs: 9870, datanode: 9864, thrift: 10_000, livy: 8998 }.each_with_index do |(name, port), offset|
    host = port_base.zero? ? port : port_base + offset
    config.vm.network 'forwarded_port', id: name.to_s, guest: port, host: host, host_ip: '127.0.0.1'
  end

  # Both `vagrant` and `farehouse` write here, and the second does not exist yet when they are first mounted.
  shared = { mount_options: %w[dmode=777 fmode=666] }
  config.vm.synced_folder '.', '/vagrant', mount_options: %w[ro]
  config.vm.synced_folder project, '/srv/farehouse', **shared
  config.vm.synced_folder incoming, '/srv/farehouse/incoming', create: true, **shared

  # Forwarded ports arrive on the machine's NAT interface, not on its loopback.
  config.vm.provision 'shell', inline: 'sh /vagrant/scripts/provision.sh --systemd --bind 0.0.0.0'

  config.vm.post_up_message = 'The lab is up. To use it from this host, set FAREHOUSE_LAB_HOST=127.0.0.1.'
end
